"""The classifiers by the name that a recipe gives them. A new one is a file and a line here."""

CLASSIFIERS = {
    "logistic": "rtbci.classifiers.logistic:Logistic",
    "discriminant": "rtbci.classifiers.discriminant:Discriminant",
    "bayes": "rtbci.classifiers.bayes:Bayes",
    "pnn": "rtbci.classifiers.pnn:Pnn",
    "svm": "rtbci.classifiers.svm:Svm",
    "mlp": "rtbci.classifiers.networks.feedforward:Mlp",
    "ffnn": "rtbci.classifiers.networks.feedforward:Ffnn",
    "elman": "rtbci.classifiers.networks.recurrent:Elman",
    "lrnn": "rtbci.classifiers.networks.recurrent:Lrnn",
    "dtdnn": "rtbci.classifiers.networks.delay:Dtdnn",
    "anfis": "rtbci.classifiers.networks.anfis:Anfis",
}
