import ast
import logging
import re
from dataclasses import replace
from pathlib import Path

import pytest

import rtbci
from rtbci.dashboard.message_bar import MessageBar
from rtbci.dashboard.scene import Scene
from rtbci.dashboard.wording import in_window
from rtbci.lab.feed import Notice
from rtbci.lab.status import SourceState
from rtbci.signals.stream import StreamInfo

FLAG = re.compile(r"(?<![\w-])--[a-z]")


def test_no_text_below_the_command_line_keeps_a_flag_in_the_window():
    files = [path for path in Path(rtbci.__file__).parent.rglob("*.py") if "cli" not in path.parts[-2:]]
    sources = [text for path in files if FLAG.search(text := path.read_text(encoding="utf-8"))]
    nodes = [node for text in sources for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Constant)]
    texts = [node.value for node in nodes if isinstance(node.value, str) and FLAG.search(node.value)]
    assert len(texts) > 20
    assert not [text for text in map(in_window, texts) if FLAG.search(text) or not text]


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Use --labels, such as '--labels 1=left'.", "Use the Labels field, such as '1=left'."),
        ("Supply it, such as with --sfreq 250.", "Supply it, such as with 250 in the Rate field."),
        ("Try scanning (--scheme best), which is slow.", "Try scanning, which is slow."),
        ("None found. Start it; for another machine, pass --network.", "None found. Start it."),
        ("Cannot read my--file.edf or /data/--old.edf.", "Cannot read my--file.edf or /data/--old.edf."),
    ],
)
def test_a_flag_becomes_the_control_that_does_its_job(message, shown):
    assert in_window(message) == shown


def test_an_event_passes_and_a_condition_lasts_as_long_as_its_cause(qapp):
    time = [0.0]
    bar, scene = MessageBar(lambda: time[0]), Scene()
    bar.say(Notice(logging.WARNING, "Lost the amplifier."))
    bar.say(Notice(logging.INFO, "Reconnected."))
    assert bar.texts == ["Lost the amplifier.", "Reconnected."]
    time[0] = 5
    assert bar.texts == ["Reconnected."]
    silent = SourceState(1, "lsl:a", StreamInfo("a", 100, ("C3",)), False, 0.0, 0)
    for rate, texts in ((0.0, ["No samples are arriving."]), (100.0, [])):
        time[0] += 1000
        scene.status = replace(scene.status, source=replace(silent, rate=rate))
        bar.refresh(scene)
        assert bar.texts == texts
