"""Every command and flag. Imports nothing heavy, so that `--help` answers at once."""

import argparse
import math
from pathlib import Path
from typing import Any

from rtbci.lab import schedule
from rtbci.lab.people import DEFAULT_FOLDER
from rtbci.lab.tasks import FORWARD_TASKS, TASKS
from rtbci.signals.version import VERSION
from rtbci.training.goal import MOST_ORDERS, ORDERS, SCHEMES, Goal

_SOURCE = (
    "lsl:NAME, brainflow:BOARD, file:PATH, person:FILE+FILE, sim, or an amplifier profile; "
    "settings follow as ,key=value"
)
_OUTPUT = (
    "lsl (the default), stdout, ws:PORT, udp:HOST:PORT, serial:DEVICE, ros2:TOPIC or ros:URL; repeatable"
)
_NETWORK = "reach beyond this machine"
_LABELS = (
    "what the events mean, such as 769=left,770=right; whole files, such as 'rest*=stop'; "
    "patterns, such as '*left*=left'; offset=S and duration=S; "
    "or a data set: physionet, graz, bci-iv-2a, keirn, nust, eegmat"
)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rtbci",
        description="Decode imagined movement from EEG into left, right, forward and stop. "
        "Without a command, open the dashboard. Research software, and no medical device.",
    )
    parser.add_argument("--version", action="version", version=f"rtbci {VERSION}")
    parser.add_argument("--network", action="store_true", help=_NETWORK)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def add(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")

    demo = add("demo", "calibrate on a simulated person and run the real loop; needs no hardware")
    demo.add_argument("--headless", action="store_true", help="show a terminal view instead of a window")
    _duration(demo)
    demo.add_argument("--screenshot", type=Path, metavar="PNG", help="save a picture of the window, and end")

    _network(add("devices", "list the LSL streams in reach and the BrainFlow boards"))

    calibrate = add("calibrate", "cue a person to imagine movements, and record them for training")
    _with_a_person(calibrate)
    _schedule(calibrate)
    calibrate.add_argument(
        "--resume", type=Path, metavar="FILE.xdf", help="record what this unfinished one lacks"
    )

    check = add("check", "give a model's verdict for today, from a short cued run")
    _with_a_person(check, model=True)
    either = check.add_mutually_exclusive_group()
    either.add_argument("--rest", action="store_true", help="only see that it stays stopped for 20 s of rest")
    either.add_argument(
        "--update",
        nargs="?",
        const=True,
        type=Path,
        metavar="MODEL",
        help="then update the model from the run, and save it here or in the person's folder",
    )

    practice = add("practice", "let a person practise with feedback, or give them the command test")
    _with_a_person(practice, model=True)
    practice.add_argument("--test", action="store_true", help="give the command test")
    practice.add_argument(
        "--movements",
        type=int,
        default=schedule.ORDERS,
        metavar="N",
        help="to ask for (default: %(default)s)",
    )

    people = add("people", "list the people of a lab, or one person's sessions")
    people.add_argument("code", nargs="?", metavar="CODE")
    people.add_argument("--add", metavar="CODE", help="add a person, by a code and never by their name")
    _folder(people)

    train = add("train", "fit a model to one person's recordings")
    train.add_argument("files", nargs="+", type=Path, metavar="FILE")
    train.add_argument("--recipe", metavar="NAME|TOML", help="see 'rtbci recipes' (default: auto)")
    train.add_argument("-o", "--output", required=True, type=Path, metavar="MODEL")
    train.add_argument("--person", metavar="CODE", help="whose the recordings are, if they do not say")
    train.add_argument("--pool", action="store_true", help="allow several people, or simulated with real EEG")
    _without(train)
    _goal(train)
    _file_options(train)

    evaluate = add("evaluate", "measure recipes on held-out runs, or a model on new recordings")
    evaluate.add_argument("files", nargs="+", type=Path, metavar="FILE")
    evaluate.add_argument("--recipe", action="append", metavar="NAME|TOML", help="may be repeated")
    evaluate.add_argument("--model", type=Path, help="test this model, on files that it was not trained on")
    evaluate.add_argument("--pairs", action="store_true", help="rank every pair of the tasks in the files")
    evaluate.add_argument("--json", action="store_true")
    evaluate.add_argument("--report", type=Path, metavar="HTML", help="write a report with plots")
    evaluate.add_argument(
        "--orders",
        type=_orders,
        default=ORDERS,
        metavar="N",
        help="of the command test; 0 leaves it out (default: %(default)s)",
    )
    _without(evaluate)
    _goal(evaluate)
    _file_options(evaluate)

    add("recipes", "list the recipes")

    fetch = add("fetch", "download one person's runs of a public data set")
    fetch.add_argument("data_set", choices=["physionet", "eegmmidb"])
    fetch.add_argument("person", type=int, metavar="PERSON", help="1 to 109")

    decode = add("decode", "decode a recording as fast as possible, as if armed, to JSON lines")
    decode.add_argument("file", type=Path, metavar="FILE")
    decode.add_argument("--model", required=True, type=Path)
    _without(decode)
    _file_options(decode)

    run = add("run", "decode a live source and stream commands")
    run.add_argument("--source", required=True, help=_SOURCE)
    run.add_argument("--model", required=True, type=Path)
    run.add_argument("--output", action="append", help=_OUTPUT)
    run.add_argument("--record", type=Path, metavar="FILE.xdf", help="record signal, markers and commands")
    run.add_argument("--person", metavar="CODE", help="who is in the cap; another's model is refused")
    _folder(run)
    run.add_argument("--headless", action="store_true", help="open no window")
    run.add_argument("--arm", action="store_true", help="allow movement from the start")
    run.add_argument("--allow-unfit", action="store_true", help="arm hardware with a model not judged fit")
    run.add_argument(
        "--latch", action="store_true", help="without a window too, disarm hardware after a lasting fault"
    )
    run.add_argument(
        "--longest-movement",
        type=_positive,
        metavar="S",
        help="seconds for which hardware may get one movement, in the window or with --latch (default: 15)",
    )
    _without(run)
    _duration(run)
    _network(run)

    replay = add("replay", "play a recording on LSL as a fake amplifier")
    replay.add_argument("file", type=Path, metavar="FILE")
    replay.add_argument("--name", default="rtbci-replay", help="of the stream (default: %(default)s)")
    replay.add_argument("--speed", type=_positive, default=1.0, metavar="X", help="times real time")
    replay.add_argument("--loop", action="store_true", help="start again at the end")
    replay.add_argument(
        "--recorded-timing", action="store_true", help="pause and bunch the samples as their time stamps say"
    )
    _file_options(replay)
    _network(replay)

    listen = add("listen", "print a command stream")
    listen.add_argument("address", nargs="?", default="lsl", metavar="ADDRESS", help="lsl[:NAME] or ws:PORT")
    _duration(listen)
    _network(listen)

    info = add("info", "show what a recording or a model holds")
    info.add_argument("file", type=Path, metavar="FILE")
    info.add_argument("--json", action="store_true")
    info.add_argument("--report", type=Path, metavar="HTML", help="write a model's report, with plots")
    _file_options(info)

    convert = add("convert", "write a recording as FIF, EDF or BDF")
    convert.add_argument("file", type=Path, metavar="FILE")
    convert.add_argument("out", type=Path, metavar="OUT")
    _file_options(convert)

    export = add("export", "write one person's recordings as a BIDS data set, or add them to one")
    export.add_argument("files", nargs="+", type=Path, metavar="FILE")
    export.add_argument("-o", "--output", required=True, type=Path, metavar="FOLDER")
    export.add_argument("--person", metavar="CODE", help="whose the recordings are, if they do not say")
    _file_options(export)

    bridge = add("bridge", "republish any source as a clean, labelled LSL stream in microvolts")
    bridge.add_argument("--source", required=True, help=_SOURCE)
    bridge.add_argument("--name", default="rtbci-bridge", help="of the stream (default: %(default)s)")
    _duration(bridge)
    _network(bridge)

    return parser


def _file_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--labels", metavar="MAP", help=_LABELS)
    parser.add_argument(
        "--events",
        action="append",
        metavar="FILE",
        help="a table of the events' times and labels; repeat it to give each recording its own",
    )
    parser.add_argument("--sfreq", type=_positive, metavar="HZ", help="the rate, if the file lacks it")
    parser.add_argument(
        "--channels", type=_names, metavar="C3,Cz,...", help="the names, if the file lacks them"
    )
    parser.add_argument("--unit", help="the true unit of the values: V, mV, uV or nV")
    parser.add_argument("--stream", metavar="NAME", help="the EEG stream to read, if an XDF file has several")


def _with_a_person(parser: argparse.ArgumentParser, model: bool = False) -> None:
    parser.add_argument("--source", required=True, help=_SOURCE)
    if model:
        parser.add_argument("--model", type=Path, help="(default: the person's newest)")
        _without(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE.xdf", help="(default: in the person's folder)"
    )
    parser.add_argument("--person", metavar="CODE", help="who is in the cap")
    _folder(parser)
    parser.add_argument("--headless", action="store_true", help="show the cues in the terminal")
    parser.add_argument("--screen", type=int, metavar="N", help="show the cues full screen on display N")
    _duration(parser)
    _network(parser)


def _folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--folder",
        type=Path,
        default=DEFAULT_FOLDER,
        help="the lab's, with one for each person (default: %(default)s)",
    )


def _schedule(parser: argparse.ArgumentParser) -> None:
    def add(flag: str, summary: str, **options: Any) -> None:
        default = getattr(schedule.Schedule, options.get("dest", flag))
        shown = ",".join(default) if isinstance(default, tuple) else default
        parser.add_argument(f"--{flag}", default=default, help=f"{summary} (default: {shown})", **options)

    add("classes", "two or more commands", type=lambda text: _names(text.lower()), metavar="A,B,...")
    add("forward", "what to imagine for forward", choices=FORWARD_TASKS)
    add("runs", "runs, with a break between", type=int, metavar="N")
    add("trials", "trials of each class in a run", type=int, metavar="N")
    add("fixation", "seconds of the cross before a cue", type=_not_negative, metavar="S")
    add("cue", "seconds of a cue", type=_positive, metavar="S")
    add("pause", "mean seconds after a cue", type=_not_negative, metavar="S")
    add("break", "seconds between runs", dest="run_break", type=_not_negative, metavar="S")
    parser.add_argument(
        "--feedback", action="store_true", help="show it once the first run has given a model"
    )
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "--task", choices=list(TASKS), help="record this task alone against rest, for scanning"
    )
    either.add_argument(
        "--tasks",
        type=lambda text: _names(text.lower()),
        default=(),
        metavar="A,B,...",
        help="try several of those tasks against rest, and say which is the person's best",
    )


def _goal(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--scheme",
        choices=SCHEMES,
        help="direct: an imagery for each movement (the default); scan: the movements are offered in turn, "
        "and one imagery takes them; best: whichever suits this person",
    )
    parser.add_argument(
        "--wrong-share",
        type=_not_negative,
        default=Goal.wrong_share,
        metavar="SHARE",
        help="of cued movements that may give another one, under direct (default: %(default)s)",
    )
    parser.add_argument(
        "--false-per-minute",
        type=_not_negative,
        default=1.0,
        metavar="N",
        help="false commands allowed in a minute of rest (default: 1)",
    )


def _without(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--without",
        type=lambda text: list(filter(None, _names(text))),
        action="extend",
        default=[],
        metavar="C3,CP4",
        help="do without these electrodes",
    )


def _duration(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--duration", type=_positive, metavar="S", help="stop after this many seconds")


def _network(parser: argparse.ArgumentParser) -> None:
    # Without a default of its own, so that the flag also counts when it stands before the command.
    parser.add_argument("--network", action="store_true", default=argparse.SUPPRESS, help=_NETWORK)


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _orders(text: str) -> int:
    if not text.isdecimal() or int(text) > MOST_ORDERS:
        raise argparse.ArgumentTypeError(f"expected a whole number from 0 to {MOST_ORDERS}, got {text!r}")
    return int(text)


def _not_negative(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise argparse.ArgumentTypeError(f"expected a number that is not negative, got {text!r}")
    return number


def _positive(text: str) -> float:
    if not (number := _not_negative(text)):
        raise argparse.ArgumentTypeError(f"expected a number above 0, got {text!r}")
    return number
