"""One HTML file that needs nothing else: no script, no font, no network."""

import base64
import io
import warnings
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from rtbci.decoding.model import Model
from rtbci.driving.command_test import ESTIMATE
from rtbci.signals.commands import STOP
from rtbci.signals.errors import listing
from rtbci.signals.files import write_whole
from rtbci.signals.recording import Recording
from rtbci.signals.version import VERSION
from rtbci.training.describing import model_rows
from rtbci.training.evaluation import Evaluation
from rtbci.training.report import decision_plots, signal_plots
from rtbci.training.report.rhythms import power_changes
from rtbci.training.report.stored import Stored
from rtbci.training.tables import Table, class_table, command_table, further_figures, headline_table

_PIXELS_PER_INCH = 96
_SHARPNESS = 1.5
_PLOT_STYLE = {"font.size": 9, "axes.titlesize": 9, "text.parse_math": False, "text.usetex": False}
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1b1b1b; background: white; max-width: 960px;
       margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h2 { margin-top: 2em; border-bottom: 1px solid #ccc }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { padding: .25em .8em; text-align: right; border-bottom: 1px solid #e3e3e3 }
th:first-child, td:first-child { text-align: left; padding-left: 0 }
.facts th, .facts td { text-align: left; vertical-align: top; border: none; padding-block: .1em }
figure { margin: 1.5em 0; break-inside: avoid }
img { max-width: 100% }
figcaption, footer, .quiet { color: #555; font-size: 13px }
.note { background: #fff6dd; border-left: 4px solid #e69f00; padding: .4em .8em }
.verdict { background: #f3f3f3; border-left: 4px solid #777; padding: .6em .8em; margin: 1em 0 }
.verdict.fit { background: #e6f5ef; border-color: #009e73 }
.verdict ul { margin: .3em 0 0; padding-left: 1.2em }
"""
_ORDERS = (
    "In the command test, a person made of the held-out trials rests, and then has 30 s to give one "
    "movement. Right and wrong are the shares of orders whose first new movement was, or was not, that one. "
    "Time and stop are medians. In control means 80% right or more, 10% wrong or less, at most 1 false "
    "command a minute, and a stop within 2 s."
)
_MEANINGS = (
    "Balanced accuracy is that of the most probable class, from 1.5 s after each cue; its interval counts "
    "trials, not windows. Hits and wrong are the shares of movement trials whose first new command was, or "
    "was not, the cued one. False commands are new movements during rest. Delays are medians. Read them "
    "together: a decoder that never moves has no false commands."
)


def write_report(
    path: str | Path, recordings: Sequence[Recording], evaluations: Sequence[Evaluation]
) -> None:
    """Write the figures and plots of evaluations that were made on these recordings."""
    minutes = sum(recording.duration for recording in recordings) / 60
    about = _tag("p", f"{listing(run.info.name for run in recordings)}: {minutes:.1f} min of EEG.")
    _write(path, _tag("h1", "Evaluation") + about, recordings, evaluations)


def write_model_report(path: str | Path, model: Model, recordings: Sequence[Recording] = ()) -> None:
    """Write what a model carries. The recordings, if they are at hand, add the plots of the EEG itself."""
    rows = [*model_rows(model), *(("" if index else "Notes", n) for index, n in enumerate(model.notes))]
    cells = "".join(f"<tr>{_tag('th', label)}{_tag('td', text)}</tr>" for label, text in rows)
    title = _tag("h1", f"Model of {model.origin.person}" if model.origin.person else "Model")
    _write(path, f'{title}<table class="facts">{cells}</table>', recordings, [Stored.of(model)])


def _write(
    path: str | Path, opening: str, recordings: Sequence[Recording], evaluations: Sequence[Evaluation]
) -> None:
    # The style is reset so that a user's own matplotlibrc cannot spoil the plots.
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_PLOT_STYLE)  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        parts = [opening, *_summary(evaluations), *(_rhythms(recordings) if recordings else ())]
        parts += [part for evaluation in evaluations for part in _details(evaluation)]
    parts.append(_tag("footer", f"Made by rtbci {VERSION}: research software, no medical device."))
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    head += f"<title>rtbci evaluation</title><style>{_STYLE}</style>"
    page = "\n".join([f'<!doctype html><html lang="en"><head>{head}</head><body>', *parts, "</body></html>"])
    write_whole(Path(path).expanduser(), page.encode(errors="replace"))


def _summary(evaluations: Sequence[Evaluation]) -> Iterator[str]:
    for evaluation in evaluations:
        if verdict := evaluation.verdict:
            name = f"{evaluation.name}. " if len(evaluations) > 1 else ""
            details = "".join(_tag("li", line) for line in verdict.details)
            summary = _tag("strong", name + verdict.summary)
            yield f'<div class="verdict {verdict.level}">{summary}<ul>{details}</ul></div>'
    results = {evaluation.name: evaluation.figures for evaluation in evaluations}
    yield _table(headline_table(results))
    yield _tag("p", _MEANINGS, "quiet")
    if commands := command_table(results):
        yield _table(commands)
        yield _tag("p", f"{_ORDERS} {ESTIMATE}", "quiet")
    for note in dict.fromkeys(note for evaluation in evaluations for note in evaluation.notes):
        yield _tag("p", note, "note")
    yield _figure(
        decision_plots.trade_off([one for one in evaluations if one.tracks]),
        "Hits against false commands",
        "The large marks are the operating points that training chose. The dots are other thresholds on the "
        "same estimates, and the line joins their best. One picked afterwards is not a held-out figure.",
    )
    yield _figure(
        decision_plots.information(evaluations),
        "Mutual information over time",
        "How much the decoder's output at each moment tells about which of two classes was cued.",
    )


def _rhythms(recordings: Sequence[Recording]) -> Iterator[str]:
    changes = power_changes(recordings)
    yield _tag("h2", "The EEG")
    yield _figure(
        signal_plots.erd_maps(changes),
        "ERD/ERS for each class",
        f"Blue is a loss of power (ERD) and red a gain (ERS). {changes.method}",
    )
    yield _figure(
        signal_plots.scalp_maps(changes, [label for label in changes.by_class if label != STOP]),
        "Scalp patterns",
        "The same change over the head, nose up. An imagined hand usually turns the opposite side blue, near "
        "C3 or C4, and the feet the middle, near Cz. A pattern at the rim points to eyes or muscles instead.",
    )


def _details(evaluation: Evaluation) -> Iterator[str]:
    yield _tag("h2", evaluation.name)
    yield _tag("p", f"{evaluation.method} {further_figures(evaluation.figures)}")
    yield _table(class_table(evaluation.figures))
    yield _figure(decision_plots.confusion(evaluation), "Confusion", "Shares of each cued class's decisions.")
    for number, fold in enumerate(evaluation.folds, 1):
        caption = f"{listing((track.name for track in fold.tracks), most=8)}."
        if fold.switch:
            caption += " The person saw no offers in these runs: any movement here is the switch at work."
        if sum(track.times[-1:].sum() for track in fold.tracks) > 60 * decision_plots.TIMELINE_MINUTES:
            caption += f" About the first {decision_plots.TIMELINE_MINUTES} min are shown."
        yield _figure(
            decision_plots.timeline(fold) if fold.tracks else None,
            "Commands against cues" + (f", fold {number}" if len(evaluation.folds) > 1 else ""),
            " ".join([caption, *fold.notes]),
        )


def _tag(name: str, text: str, style: str = "") -> str:
    """All text enters the page here, so that a file's name stays text."""
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"


def _table(table: Table) -> str:
    rows = ("".join(_tag("td" if index else "th", cell) for cell in row) for index, row in enumerate(table))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"


def _figure(figure: Figure | None, title: str, caption: str) -> str:
    if figure is None:
        return ""
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_PIXELS_PER_INCH * _SHARPNESS, metadata={"Software": None})
    source = "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode()
    width = round(figure.get_figwidth() * _PIXELS_PER_INCH)
    image = f'<img alt="{escape(title)}" width="{width}" src="{source}">'
    return f"<figure>{_tag('h3', title)}{image}{_tag('figcaption', caption)}</figure>"
