import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtbci.signals.errors import RtbciError
from tests.recordings.formats.making import NAMES, NOISE, SFREQ, marks, noted, read, saved, text_table

ROWS = np.arange(1000)
TIME = ROWS / SFREQ
ZEROS = 0 * ROWS
LABELS = np.repeat(["", "left", "left", "Füße"], 250)
EIGHT = np.random.default_rng(1).normal(0, 20, (8, 1000)).round(2)


@pytest.fixture(scope="module")
def read_text(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "RUN.CSV"
    return lambda content, **hints: read(saved(path, content), **hints)


def check(recording, data=NOISE, sfreq=SFREQ):
    assert recording.sfreq == sfreq
    np.testing.assert_allclose(recording.read(), data, rtol=1e-6, atol=1e-4)
    return recording


@given(
    marks_used=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", "\n\n"]),
    title=st.sampled_from(["", "Session 3, morning\n\n", "# made by hand\n", "Run;;;;\n2024\n"]),
    case=st.sampled_from([str.upper, str.lower]),
    quote=st.sampled_from(["{}", '"{}"', " {} "]),
)
def test_however_it_is_saved(read_text, marks_used, encoding, line_end, title, case, quote):
    delimiter, decimal = marks_used
    header = [case("Time"), *(f"{case(name)} (µV)" for name in NAMES), case("Label")]
    columns = [[quote.format(cell) for cell in column] for column in (TIME, *NOISE, LABELS)]
    text = title + text_table(header, *columns, delimiter=delimiter).replace(".", decimal)
    recording = check(read_text(text.replace("\n", line_end).encode(encoding)))
    assert (recording.ch_names, recording.joints, recording.notes) == (NAMES, (), ())
    assert marks(recording) == [(250, 500, "left"), (750, 250, "Füße")]


@pytest.mark.parametrize(("thousands", "decimal"), [(",", "."), (".", ","), ("\u00a0", ","), ("'", ".")])
def test_grouped_digits(read_text, thousands, decimal):
    marks_used = str.maketrans(",.", thousands + decimal)
    columns = [
        [f"{value:,.2f}".removesuffix(".00").translate(marks_used) for value in row] for row in NOISE + 5000
    ]
    check(read_text(text_table(NAMES, *columns, delimiter=";"), sfreq=SFREQ), NOISE + 5000)


@pytest.mark.parametrize("swap", [{}, str.maketrans(",.", ".,")], ids=["commas", "points"])
@pytest.mark.parametrize("row", [3, 4999, 5000])
def test_each_column_tells_whether_its_mark_is_for_thousands(read_text, swap, row):
    data = np.tile(NOISE, 6)[:, :5001].round(2)
    data[1], data[2] = (40 * data[1]).round(), data[2] + 5000
    data[:3, row] = 6.433, 6433, 6433
    fractions = [[f"{value:g}".replace(".", ",") for value in channel] for channel in data]
    fractions[0][row] = "6.433"
    for place in (1, 2):
        fractions[place] = [f"{value:,g}".translate(str.maketrans(",.", ".,")) for value in data[place]]
    check(read_text(text_table(NAMES, *fractions, delimiter=";").translate(swap), sfreq=SFREQ), data)


@pytest.mark.parametrize(
    ("name", "clock"),
    [
        ("time_ms", ROWS * 4),
        ("Time", ROWS * 4),
        ("timestamp", 1_700_000_000_000 + ROWS * 4),
        ("stamp", 1_700_000_000 + TIME),
        ("Time", [f"2024-05-01 10:00:{t:06.3f}" for t in TIME]),
        ("Uhr", [f"10:00:{t:06.3f}" for t in TIME]),
    ],
)
def test_the_rate_comes_from_any_clock(read_text, name, clock):
    assert check(read_text(text_table([name, *NAMES], clock, *NOISE))).ch_names == NAMES


def test_without_a_rate_it_asks_for_one(read_text):
    text = text_table(["Time", *NAMES], ROWS, *NOISE)
    with pytest.raises(RtbciError, match="--sfreq"):
        read_text(text)
    check(read_text(text, sfreq=500), sfreq=500)
    check(read_text("Sampling rate: 250 Hz\n" + text))


def test_columns_without_names_are_told_by_their_values(read_text):
    text = text_table([], ROWS % 256, TIME, *NOISE / 1000, 3 * (ROWS == 500), delimiter="  ")
    assert noted(read_text(text), "--channels")
    recording = check(read_text(text, channels=NAMES, unit="mV"))
    assert (recording.ch_names, marks(recording), recording.notes) == (NAMES, [(500, 0, "3")], ())


@pytest.mark.parametrize(
    "text",
    [
        text_table([], *NOISE.T),
        text_table([0, 1, 2], *NOISE),
        text_table(["", 0, 1, 2], ROWS, *NOISE),
        text_table(NAMES, ROWS + 1, *NOISE),
        "# " + text_table(NAMES, *NOISE, delimiter=" "),
        "C3,Cz,C4\n" + text_table(["mV"] * 3, *NOISE / 1000),
        text_table([f"{name}_V" for name in NAMES], *NOISE / 1e6),
        text_table([*NAMES, "Accel X", "VEOG", "Pressure (kPa)"], *NOISE, *NOISE),
        text_table(NAMES, *NOISE) + "End of data\n",
        text_table(NAMES, *NOISE, delimiter=", ").replace(".", ","),
    ],
    ids=["rows", "pandas", "index", "R", "numpy", "unit row", "unit suffix", "sensors", "footer", "commas"],
)
def test_shapes_of_tables(read_text, text):
    check(read_text(text, sfreq=SFREQ))


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (np.repeat([0, 1], 500), [(0, 500, "0"), (500, 500, "1")]),
        (769.0 * (ROWS == 30), [(30, 0, "769")]),
        (np.where(ROWS == 30, "left", ""), [(30, 0, "left")]),
    ],
)
def test_label_columns(read_text, column, expected):
    assert marks(read_text(text_table([*NAMES, "class"], *NOISE, column), sfreq=SFREQ)) == expected


def test_one_hot_labels(read_text):
    text = text_table([*NAMES, "left", "right"], *NOISE, 1 * (ROWS < 500), 1 * (ROWS >= 500))
    assert marks(check(read_text(text, sfreq=SFREQ))) == [(0, 500, "left"), (500, 500, "right")]


def test_gaps_and_repeated_headers_are_joints(read_text):
    lines = text_table(["Time", *NAMES], TIME + (ROWS >= 300), *NOISE).splitlines()
    assert check(read_text("\n".join(lines[:701] + lines[:1] + lines[701:]))).joints == (300, 700)


def test_broken_rows_are_missing_and_named(read_text):
    lines = text_table(NAMES, *NOISE).splitlines()
    lines[11], lines[21], lines[31], lines[41], lines[-1] = "1,2", "1,2,3,4", "1,ERR,3", "1,2,", "5.1,"
    recording = read_text("\n".join(lines), sfreq=SFREQ)
    assert np.isnan(recording.read()).sum(axis=0)[[10, 20, 30, 40]].tolist() == [3, 3, 1, 1]
    assert recording.n_samples == 999
    assert all(noted(recording, words) for words in ("Line 12, 22 ", "'ERR'", "cut short"))


@pytest.mark.parametrize("names", [NAMES, NAMES[:1]])
def test_commas_with_two_meanings_are_refused(read_text, names):
    with pytest.raises(RtbciError, match="semicolons"):
        read_text(text_table(names, *NOISE[: len(names)]).replace(".", ","), sfreq=SFREQ)


def test_what_spreadsheets_leave_behind(read_text):
    labels = np.where(ROWS % 2, "Left", "left")
    header, _, *rows = text_table(
        ["Time", *(f"{n}\u00a0(ÂµV)" for n in NAMES), "Label"], TIME, *NOISE, labels
    ).splitlines()
    first = ",".join(map(str, ["#DIV/0!", *NOISE[:, 0], "left"]))
    recording = check(read_text("\n".join([header, "-,-,-,-,", first, *rows])))
    assert (recording.ch_names, marks(recording), recording.notes) == (NAMES, [(0, 1000, "left")], ())


def test_old_openbci(read_text):
    clock = [f"18:51:{t:06.3f}" for t in TIME]
    text = text_table(
        [], ROWS % 256, *EIGHT, *NOISE / 100, clock, 1_557_936_053_329 + 4 * ROWS, delimiter=", "
    )
    title = "%OpenBCI Raw EEG Data\n%\n%Sample Rate = 250.0 Hz\n%First Column = SampleIndex\n"
    assert check(read_text(title + text), EIGHT).format == "OpenBCI GUI"


def test_unicorn_without_a_header(read_text):
    text = text_table([], *EIGHT, *NOISE, *NOISE, ZEROS + 93, ROWS + 1, ZEROS + 1, 2 * (ROWS == 9))
    recording = check(read_text(text), EIGHT)
    assert (recording.ch_names[:2], marks(recording)) == (("Fz", "C3"), [(9, 0, "2")])


def test_brainflow_tells_boards_of_one_width_by_their_rate(read_text):
    sixteen = np.vstack([EIGHT, -EIGHT])
    columns = (2 * ROWS % 256, *sixteen, *[ZEROS] * 13, 1.7e9 + ROWS / 125, 1.0 * (ROWS == 9))
    recording = check(read_text(text_table([], *columns, delimiter="\t")), sixteen, 125)
    assert (recording.format, recording.joints, marks(recording)) == (
        "BrainFlow (CytonDaisy)",
        (),
        [(9, 0, "1")],
    )


def test_openvibe(read_text):
    header = ["Time:250Hz", "Epoch", *NAMES, "Event Id", "Event Date", "Event Duration"]
    events = [np.where(ROWS == 256, cell, "") for cell in ("769:781", "1.04:1.1", "2:0")]
    recording = check(read_text(text_table(header, TIME, ROWS // 32, *NOISE, *events)))
    assert marks(recording) == [(260, 500, "769"), (275, 0, "781")]


def test_old_openvibe(read_text):
    rate = np.where(ROWS == 0, "250", "")
    check(read_text(text_table(["Time (s)", *NAMES, "Sampling Rate"], TIME, *NOISE, rate, delimiter=";")))


def test_muse(read_text):
    header = ["timestamps", "TP9", "AF7", "AF8", "TP10", "Right AUX", "Marker0"]
    text = text_table(header, (1.6e9 + ROWS / 256).round(3), *EIGHT[:5], 2 * (ROWS == 9))
    recording = check(read_text(text), EIGHT[:4], 256)
    assert (recording.joints, recording.notes, marks(recording)) == ((), (), [(9, 0, "2")])


def test_negatives_as_spreadsheets_write_them(read_text):
    forms = ("({})", "{}-", "({})")
    columns = [[form.format(-v) if v < 0 else v for v in row] for form, row in zip(forms, NOISE, strict=True)]
    check(read_text(text_table(NAMES, *columns, delimiter=";").replace(".", ","), sfreq=SFREQ))


@pytest.mark.parametrize("cell", ["", "#N/A", "n/a", "inf", "12 uV"])
def test_a_cell_without_a_number_is_named(read_text, cell):
    cz = np.where(ROWS == 40, cell, NOISE[1])
    recording = read_text("A title\n" + text_table(NAMES, NOISE[0], cz, NOISE[2]), sfreq=SFREQ)
    assert noted(recording, "row 43, column Cz") and not np.isfinite(recording.read()[1, 40])


def test_one_text_in_every_row_is_no_event(read_text):
    assert marks(read_text(text_table([*NAMES, "Status"], *NOISE, ["OK"] * 1000), sfreq=SFREQ)) == []


@pytest.mark.parametrize("name", ["Movement", "y", "Hand"])
def test_class_0_of_an_unknown_column_is_kept(read_text, name):
    recording = read_text(text_table([*NAMES, name], *NOISE, ROWS // 250 % 3), sfreq=SFREQ)
    assert marks(check(recording)) == [(250 * n, 250, str(n % 3)) for n in range(4)]


@pytest.mark.parametrize(
    ("name", "column", "joints"),
    [("trial", ROWS // 500, (500,)), ("time", TIME % 2, (500,))],
)
def test_stacked_trials_of_one_class_stay_apart(read_text, name, column, joints):
    recording = read_text(text_table([name, "label", *NAMES], column, ZEROS + 1, *NOISE), sfreq=SFREQ)
    assert (marks(recording), recording.joints) == ([(0, 500, "1"), (500, 500, "1")], joints)


def test_numbered_trials_on_a_running_clock_have_no_joints(read_text):
    recording = read_text(
        text_table(["Time", "trial", "label", *NAMES], TIME, ROWS // 500, ZEROS + 1, *NOISE)
    )
    assert (len(recording.events), recording.joints) == (2, ())


def test_a_last_row_may_end_in_an_empty_cell(read_text):
    text = text_table([*NAMES, "AccX"], *NOISE, np.where(ROWS < 999, "0.98", ""))
    assert not noted(check(read_text(text, sfreq=SFREQ)), "cut short")


def test_cyrillic_labels(read_text):
    text = text_table([*NAMES, "Label"], *NOISE, np.repeat(["лево", "право"], 500))
    recording = read_text(text.encode("cp1251"), sfreq=SFREQ)
    assert [event.label for event in recording.events] == ["лево", "право"] and noted(recording, "1251")


@pytest.mark.parametrize("filled", ["0", ""])
def test_markers_in_a_column_without_a_header(read_text, filled):
    header, codes = ["timestamps", "TP9", "AF7", "AF8", "TP10"], {300: "1", 700: "2"}
    lines = text_table(header, (1.6e9 + ROWS / 256).round(3), *EIGHT[:4]).splitlines()
    lines[12:] = [f"{line},{codes.get(row, filled)}".rstrip(",") for row, line in enumerate(lines[12:], 11)]
    assert marks(check(read_text("\n".join(lines)), EIGHT[:4], 256)) == [(300, 0, "1"), (700, 0, "2")]


@pytest.mark.parametrize(
    ("aux", "expected"), [(3.0 * (ROWS == 9), [(9, 0, "3")]), (0.5 * (ROWS % 10 == 0), [])]
)
def test_openbci_in_marker_mode(read_text, aux, expected):
    text = text_table([], ROWS % 256, *EIGHT, aux, ZEROS, ZEROS, delimiter=", ")
    assert marks(check(read_text("%OpenBCI Raw EEG Data\n%Sample Rate = 250 Hz\n" + text), EIGHT)) == expected


def test_old_emotiv(read_text):
    title = "sampling:128, labels:COUNTER INTERPOLATED AF3 T7 Pz RAW_CQ MARKER TIME_STAMP_s CQ_T7, chan:9\n"
    rows = text_table([], ROWS % 129, ZEROS, *NOISE, EIGHT[0], 2 * (ROWS == 9), ROWS // 128, ZEROS + 4)
    recording = check(read_text(title + rows), sfreq=128)
    assert (recording.ch_names, recording.joints, recording.notes) == (("AF3", "T7", "Pz"), (), ())
    assert marks(recording) == [(9, 0, "2")]


def test_emotivpro(read_text):
    header = ["Timestamp", "EEG.Counter", *(f"EEG.{name}" for name in NAMES), "MarkerType", "MarkerValueInt"]
    marked = [np.where(ROWS == 9, code, "") for code in ("1", "11")]
    text = text_table([*header, "EQ.C3"], 1.7e9 + ROWS / 256, ROWS % 256, *NOISE, *marked, ROWS // 200)
    recording = check(read_text("title:a, sampling rate:eeg_256;mot_32, version:2.2\n" + text), sfreq=256)
    assert (recording.ch_names, marks(recording), recording.notes) == (NAMES, [(9, 0, "11")], ())


@pytest.mark.parametrize(("rate", "slow"), [(256, False), (220, False), (1, True)])
def test_mind_monitor(read_text, rate, slow):
    header = ["TimeStamp", "Alpha_TP9", "RAW_TP9", "RAW_AF7", "RAW_TP10", "HeadBandOn", "HSI_TP9", "Elements"]
    sent = (ROWS if slow else ROWS // 12 * 12) / rate
    clock = [f"2020-01-01 12:{t // 60:02.0f}:{t % 60:06.3f}" for t in sent]
    lines = text_table(header, clock, EIGHT[0], *NOISE, ZEROS + 1, ZEROS + 1, [""] * 1000).splitlines()
    for row, text in ((500, "/Marker/1"), (500, "/Marker/1"), *[(0, "/muse/event/connected")] * 5):
        lines.insert(row + 1, f"{clock[row]},,,,,,,{text}")
    recording = check(read_text("\n".join(lines)), sfreq=rate)
    assert (recording.ch_names, marks(recording)) == (("TP9", "AF7", "TP10"), [(500, 0, "/Marker/1")] * 2)
    assert noted(recording, "Recording Interval") == slow


def test_a_row_of_totals_is_no_sample(read_text):
    text = text_table(["Time", *NAMES], TIME, *NOISE) + ",".join(["Total", *map(str, NOISE.sum(axis=1))])
    assert noted(check(read_text(text)), "Line 1002 sums up")
