import pytest

from rtbci.signals.channels import mirror_order, normalise, normalise_all, pick, position
from rtbci.signals.errors import RtbciError


@pytest.mark.parametrize(
    ("given", "standard"),
    [("C3..", "C3"), ("EEG C3-REF", "C3"), ("c3", "C3"), ("T3", "T7"), ("FCZ.", "FCz"), (" Aux 1 ", "Aux 1")],
)
def test_names_are_normalised(given, standard):
    assert normalise(given) == standard


def test_names_that_would_collide_stay_apart():
    assert normalise_all(["C3-A1", "C3-A2", "c4"]) == ("C3-A1", "C3-A2", "C4")


def test_positions_are_seen_from_above():
    assert position("Cz") == (0, 0)
    assert position("C3") == pytest.approx((-0.5, 0))
    assert position("Fpz") == pytest.approx((0, 1))


def test_a_channel_without_a_twin_mirrors_onto_itself():
    assert mirror_order(["C3", "Cz", "C4", "P3", "Aux"]) == [2, 1, 0, 3, 4]


def test_picking_names_what_is_missing_or_doubled():
    assert pick(["C4", "C3"], ["C3", "Cz", "C4"]) == [2, 0]
    with pytest.raises(RtbciError, match="lacks channel Pz"):
        pick(["Pz"], ["C3"])
    with pytest.raises(RtbciError, match="several channels named C3"):
        pick(["C3"], ["C3", "C3"])


@pytest.mark.parametrize(
    ("given", "standard"),
    [
        (["EEG C3-Pz", "EEG T4-Pz", "EEG A1-Pz", "Pz", "Trigger"], ("C3", "T8", "A1", "Pz", "Trigger")),
        (["C3:CPz", "c4:cpz"], ("C3", "C4")),
        (["EEG.FC5", "RAW_TP9"], ("FC5", "TP9")),
        (["C3-P3", "C4-P4"], ("C3-P3", "C4-P4")),
        (["C3-Pz", "C4-Pz", "Cz"], ("C3-Pz", "C4-Pz", "Cz")),
    ],
)
def test_only_a_reference_that_all_share_is_dropped(given, standard):
    assert normalise_all(given) == standard


def test_names_as_the_first_release_kept_them_are_found():
    assert pick(["EEG C4-Pz", "EEG C3-Pz"], ["C3", "Cz", "C4"]) == [2, 0]
    assert pick(["EEG.FC5", "RAW_TP9"], ["TP9", "FC5"]) == [1, 0]
    with pytest.raises(RtbciError, match="lacks channel C3-P3, C4-P4"):
        pick(["C3-P3", "C4-P4"], ["C3", "C4"])
