"""Classifiers: each turns features into probabilities. A new one is a file and a line in this table."""

CLASSIFIERS = {
    "logistic": "rtbci.classifiers.logistic:Logistic",
}
