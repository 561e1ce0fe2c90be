"""What the papers claim, and the tables that benchmarks/methods.py makes of our results beside it."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from scipy import stats

from rtbci.decoding.recipe import DEFAULT_RECIPE

Results = dict[tuple[str, str], list[dict[str, Any]]]
"""For a study and a recipe, each person's figures."""

PEOPLE = {
    "graz": (1,),
    "eegmat": (0, 1, 2, 3, 4, 5),
    "hands": (1, 2, 4, 42),
    "four-state": (1, 2, 4, 42),
    "speed": (42,),
}
CLAIMS = {
    "gamma-elman": ("about 75%", "eegmat"),
    "bands-elman": ("about 65%", "eegmat"),
    "wavelet-pnn": ("99.1%", "hands"),
    "wavelet-mlp": ("88.9%", "hands"),
    "bandpower-dtdnn": ("97.65%", "four-state"),
    "bandpower-lrnn": ("93%", "four-state"),
    "bandpower-ffnn": ("89.4%", "four-state"),
    "parseval-dtdnn": ("97.7%", "four-state"),
    "parseval-lrnn": ("94%", "four-state"),
    "parseval-ffnn": ("92.7%", "four-state"),
    "packet-csp": ("63.8%", "hands"),
    "fir-csp": ("60.2%", "hands"),
    "packet-mlp": ("65.6%", "hands"),
    "wavelet-anfis": ("93.5%", "graz"),
    "wavelet-svm": ("72%", "graz"),
}
"""Each recipe's published accuracy, and the study that is nearest to its paper's data."""

_CONTESTS = (
    ("Gamma over no gamma", "eegmat", "gamma-elman", "bands-elman"),
    ("PNN over backpropagation", "hands", "wavelet-pnn", "wavelet-mlp"),
    ("Time delay over static, band power", "four-state", "bandpower-dtdnn", "bandpower-ffnn"),
    ("Recurrent over static, band power", "four-state", "bandpower-lrnn", "bandpower-ffnn"),
    ("Time delay over static, Parseval", "four-state", "parseval-dtdnn", "parseval-ffnn"),
    ("Recurrent over static, Parseval", "four-state", "parseval-lrnn", "parseval-ffnn"),
    ("Adaptive over static bands", "hands", "packet-csp", "fir-csp"),
    ("Adaptive over static bands", "four-state", "packet-csp", "fir-csp"),
    ("ANFIS over SVM", "graz", "wavelet-anfis", "wavelet-svm"),
)
_ACCURACY = ("balanced_accuracy", "{:.1%}")
_FOUR_STATE = {
    "Four-state accuracy": _ACCURACY,
    "Hits": ("hits", "{:.2f}"),
    "Wrong": ("wrong", "{:.2f}"),
    "False a minute": ("false_per_minute", "{:.2f}"),
    "Delay": ("delay", "{:.1f} s"),
    "Stop delay": ("stop_delay", "{:.1f} s"),
}


def tables(results: Results) -> dict[str, str]:
    """Markdown tables, by the names that mark their places in the manual."""
    makers = {"claims": _claims, "contests": _contests, "graz": _graz, "speed": _speed}
    return {name: _markdown(*maker(results)) for name, maker in makers.items()}


def _claims(results: Results) -> Iterable[Sequence[str]]:
    yield "Recipe", "Paper's claim", "Nearest data", "Ours there", f"`{DEFAULT_RECIPE}` there", *_FOUR_STATE
    for recipe, (claim, study) in (CLAIMS | {DEFAULT_RECIPE: ("", "")}).items():
        there = [
            _mean(results, study, name, *_ACCURACY) if study else "" for name in (recipe, DEFAULT_RECIPE)
        ]
        four_state = [_mean(results, "four-state", recipe, *figure) for figure in _FOUR_STATE.values()]
        yield f"`{recipe}`", claim, study, *there, *four_state


def _contests(results: Results) -> Iterable[Sequence[str]]:
    yield "Claim", "Data", "Points gained", "95% interval over people", "People who gain"
    for claim, study, *rivals in _CONTESTS:
        if all((study, name) in results for name in rivals):
            new, old = ([own["balanced_accuracy"] for own in results[study, name]] for name in rivals)
            gains = 100 * np.subtract(new, old)
            interval = "one person"
            if len(gains) > 1:
                interval = "{:+.1f} to {:+.1f}".format(*stats.ttest_1samp(gains, 0).confidence_interval())
            yield claim, study, f"{gains.mean():+.1f}", interval, f"{(gains > 0).sum()} of {len(gains)}"


def _graz(results: Results) -> Iterable[Sequence[str]]:
    yield "Recipe", "1.5 to 6 s after the cue (95%)", "At the best moment", "Peak mutual information"
    for recipe in ("wavelet-anfis", "wavelet-svm", DEFAULT_RECIPE):
        for own in results.get(("graz", recipe), []):
            yield (
                f"`{recipe}`",
                "{:.1%} ({:.0%} to {:.0%})".format(own["balanced_accuracy"], *own["interval"]),
                "{best_accuracy:.1%} at {best_time:g} s".format(**own),
                "{peak:.2f} bit".format(**own["mutual_information"]),
            )


def _speed(results: Results) -> Iterable[Sequence[str]]:
    yield "Recipe", "Training", "Decision, median", "99th percentile"
    for recipe in (*CLAIMS, DEFAULT_RECIPE):
        for own in results.get(("speed", recipe), []):
            decisions = [f"{1000 * own[key]:.2f} ms" for key in ("median", "slow")]
            yield f"`{recipe}`", f"{own['training']:.0f} s", *decisions


def _mean(results: Results, study: str, recipe: str, key: str, layout: str) -> str:
    """Over the people who have this figure: without a hit, there is no delay."""
    if (study, recipe) not in results:
        return "not run"
    values = [own[key] for own in results[study, recipe] if own[key] is not None]
    return layout.format(np.mean(values)) if values else "-"


def _markdown(heading: Sequence[str], *rows: Sequence[str]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows))
