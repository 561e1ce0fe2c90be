import base64
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

from rtbci.training.evaluation import cross_validate, evaluate_model
from rtbci.training.fitting import train
from rtbci.training.report.page import write_report
from rtbci.training.report.rhythms import power_changes
from rtbci.training.report.thresholds import replay, sweep
from tests.training.cases import SFREQ, cued_runs, noise_run, quick_recipe, renamed

AWKWARD = '<script>alert("$\\x$ 脳")</script>'


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.pictures, self.text = set(), {}, ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "img":
            self.pictures[dict(attributes)["alt"]] = dict(attributes)["src"]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def tested():
    runs = [renamed(run, f"{AWKWARD}{index}") for index, run in enumerate(cued_runs())]
    return runs, cross_validate(runs, [quick_recipe(AWKWARD)], workers=1, orders=4)


def test_the_report_holds_its_plots_and_figures_and_names_stay_text(tested, tmp_path):
    runs, evaluations = tested
    write_report(tmp_path / "report.html", runs, evaluations)
    page = Page(tmp_path / "report.html")
    assert page.pictures.keys() == {
        *("Hits against false commands", "ERD/ERS for each class", "Scalp patterns", "Confusion"),
        *("Commands against cues, fold 1", "Commands against cues, fold 2"),
    }
    for source in page.pictures.values():
        assert base64.b64decode(source.removeprefix("data:image/png;base64,")).startswith(b"\x89PNG")
    assert not page.tags & {"script", "link"}
    assert AWKWARD in page.text
    assert evaluations[0].verdict.summary in page.text
    assert "Command testSchemeOrders" in page.text
    assert f"{evaluations[0].figures['balanced_accuracy']:.3f}" in page.text


def test_rest_on_dead_channels_without_places_still_gives_a_report(tmp_path):
    def numbered(run):
        return replace(run, info=replace(run.info, ch_names=("Ch1", "Ch2", "Ch3")))

    model = train(list(map(numbered, cued_runs())), quick_recipe())
    dead = numbered(noise_run(["stop"] * 3, 7))
    dead.read()[:] = np.nan
    write_report(tmp_path / "report.html", [dead], [evaluate_model([dead], model)])
    page = Page(tmp_path / "report.html")
    assert page.pictures.keys() == {"ERD/ERS for each class", "Confusion", "Commands against cues"}
    assert "Only 0% of the decisions" in page.text


def test_the_curve_passes_through_what_the_decoder_really_did(tested):
    folds = tested[1][0].folds
    for fold in folds:
        (track,) = fold.tracks
        assert np.array_equal(replay(track, fold, fold.operating_point.enter).commands, track.commands)
    points = sweep(folds)
    assert max(hits for _, hits in points) == 1
    assert points[-1] == (0, 0)


def test_a_planted_loss_of_power_is_found_on_its_channel_after_the_cue():
    louder, quieter = cued_runs(depth=0.5)
    louder.read()[:] *= 4
    changes = power_changes([louder, quieter])
    assert changes.band("left", 8, 30) == pytest.approx([0, 0, -6], abs=0.8)
    assert changes.band("right", 8, 30) == pytest.approx([-6, 0, 0], abs=0.8)
    assert changes.by_class["left"][2][:, changes.times <= -0.5].mean() == pytest.approx(0, abs=0.8)


def test_no_spectrum_spans_a_joint():
    changes = power_changes([noise_run(["left", "right"], joints=(4 * SFREQ,))])
    assert np.array_equal(np.isfinite(changes.by_class["right"][0, 0]), changes.times >= 0.5)
