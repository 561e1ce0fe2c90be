"""The figures as tables, for the terminal and for the report."""

from collections.abc import Mapping
from typing import Any

from rtbci.driving.command_test import ESTIMATE

Table = list[list[str]]
"""Rows of cells; the first row is the heading, and the first column names the rows."""

_UNKNOWN = "-"
_PEAK = (
    "\nAt its best moment, {peak_time:.1f} s after the cue, mutual information is {peak:.2f} bit "
    "and accuracy {peak_accuracy:.3f}."
)
_HEADLINE = (
    ("chance", "Chance", "{:.2f}"),
    ("hits", "Hits", "{:.3f}"),
    ("wrong", "Wrong", "{:.3f}"),
    ("false_per_minute", "False/min", "{:.2f}"),
    ("delay", "Delay", "{:.1f} s"),
    ("stop_delay", "Stop delay", "{:.1f} s"),
)
_COMMAND_TEST = (
    ("right", "Right", "{:.3f}"),
    ("wrong", "Wrong", "{:.3f}"),
    ("false_per_minute", "False/min", "{:.2f}"),
    ("time", "Time", "{:.1f} s"),
    ("stop", "Stop", "{:.1f} s"),
)
_ANSWERS = ("no", "yes")


def command_table(results: Mapping[str, Mapping[str, Any]]) -> Table:
    """The command test's figures, with a row for each named set of figures that has them."""
    rows = [["Command test", "Scheme", "Orders", *(title for _, title, _ in _COMMAND_TEST), "In control"]]
    for name, figures in results.items():
        if test := figures.get("command_test"):
            cells = [_cell(test[key], layout) for key, _, layout in _COMMAND_TEST]
            rows.append([name, figures["scheme"], str(test["orders"]), *cells, _ANSWERS[test["in_control"]]])
    return rows if rows[1:] else []


def headline_table(results: Mapping[str, Mapping[str, Any]]) -> Table:
    """The figures that always go together, with a row for each named set of figures."""
    rows = [["", "Balanced accuracy (95%)", *(title for _, title, _ in _HEADLINE)]]
    for name, figures in results.items():
        accuracy = _cell(figures["balanced_accuracy"], "{:.3f}")
        if figures["interval"]:
            accuracy += " ({:.2f}-{:.2f})".format(*figures["interval"])
        rows.append([name, accuracy, *(_cell(figures[key], layout) for key, _, layout in _HEADLINE)])
    return rows


def class_table(figures: Mapping[str, Any]) -> Table:
    """Each class's figures, and its row of the confusion matrix as shares of its decisions."""
    classes = figures["classes"]
    rows = [["Cued", "Trials", "Sensitivity", "Specificity", "Hits", *(f"as {name}" for name in classes)]]
    for name, counts in zip(classes, figures["confusion"], strict=True):
        own = figures["per_class"][name]
        rates = [_cell(own[key], "{:.2f}") for key in ("sensitivity", "specificity", "hits")]
        shares = [f"{count / sum(counts):.0%}" if sum(counts) else _UNKNOWN for count in counts]
        rows.append([name, str(own["trials"]), *rates, *shares])
    return rows


def further_figures(figures: Mapping[str, Any]) -> str:
    """The figures that fit neither table, and how much data all of them rest on."""
    parts = [f"{figures['movement_trials']} movement trials and {figures['rest_minutes']:.1f} min of rest"]
    if figures["kappa"] is not None:
        parts.append(f"kappa {figures['kappa']:.2f}; {figures['bits_per_minute']:.1f} bit/min")
    text = "; ".join(parts) + "."
    if information := figures.get("mutual_information"):
        text += _PEAK.format(**information)
    return text


def format_table(table: Table) -> str:
    """Aligned plain text."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in table
    )


def format_figures(name: str, figures: Mapping[str, Any]) -> str:
    """All the figures of one recipe or model as plain text."""
    tables = (headline_table({name: figures}), class_table(figures))
    parts = [*map(format_table, tables), further_figures(figures)]
    if commands := command_table({name: figures}):
        parts += [format_table(commands), ESTIMATE]
    return "\n\n".join(parts)


def _cell(value: float | None, layout: str) -> str:
    return _UNKNOWN if value is None else layout.format(value)
