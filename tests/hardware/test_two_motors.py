"""The sketch, built with the real Arduino core and run on a simulated chip. All times are the chip's."""

import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent
SKETCH = HERE.parents[1] / "hardware/two_motors/two_motors.ino"
ARDUINO = Path("/usr/share/arduino/hardware/arduino/avr")
SIMAVR = Path("/usr/include/simavr")
FORWARD, LEFT, RIGHT, STILL = (160, 160), (-120, 120), (120, -120), (0, 0)

pytestmark = pytest.mark.skipif(
    not (shutil.which("avr-g++") and shutil.which("cc") and ARDUINO.is_dir() and SIMAVR.is_dir()),
    reason="needs Debian's arduino-core-avr, libsimavr-dev and libelf-dev",
)


@pytest.fixture(scope="module")
def drive(tmp_path_factory):
    """Send `{millisecond: bytes}`, and return a function from a millisecond to the two duties."""
    folder = tmp_path_factory.mktemp("sketch")
    firmware, bench, core = folder / "sketch.elf", folder / "bench", ARDUINO / "cores/arduino"
    parts = ["main.cpp", "HardwareSerial.cpp", "HardwareSerial0.cpp", "Print.cpp", "abi.cpp"]
    parts += ["wiring.c", "wiring_digital.c", "wiring_analog.c", "hooks.c"]
    (folder / "sketch.cpp").write_text(f'#include <Arduino.h>\n#include "{SKETCH}"\n')
    flags = "-mmcu=atmega328p -DF_CPU=16000000L -DDECIMAL_DIG=9 -Os -std=gnu++11 -w"
    flags += " -ffunction-sections -fdata-sections -Wl,--gc-sections"
    sources = [folder / "sketch.cpp", *(core / part for part in parts)]
    headers = [f"-I{core}", f"-I{ARDUINO}/variants/standard"]
    subprocess.run(["avr-gcc", *flags.split(), *headers, *sources, "-o", firmware], check=True)
    subprocess.run(["cc", f"-I{SIMAVR}", HERE / "bench.c", "-lsimavr", "-o", bench], check=True)

    def run(script, length=1000):
        arrivals = "".join(f"{ms} {byte}\n" for ms, text in script.items() for byte in text)
        printed = subprocess.check_output([bench, firmware, str(length)], input=arrivals, text=True)
        changes = [
            list(map(int, line.split()[1:])) for line in printed.splitlines() if line.startswith("at ")
        ]
        return lambda ms: next((tuple(duties) for at, *duties in reversed(changes) if at <= ms), STILL)

    return run


def test_each_word_drives_the_motors(drive):
    at = drive({50: b"forward\n", 100: b"left\n", 150: b"right\r\n", 200: b"stop\n"}, 250)
    assert [at(ms) for ms in (45, 55, 105, 155, 205)] == [STILL, FORWARD, LEFT, RIGHT, STILL]


def test_it_drives_while_the_heartbeat_lasts_and_stops_250_ms_after(drive):
    at = drive(dict.fromkeys((20, 220, 420), b"forward\n") | {900: b"left\n"})
    assert {at(ms) for ms in range(25, 668)} == {FORWARD}
    assert {at(ms) for ms in range(673, 900)} == {STILL}
    assert at(905) == LEFT


@pytest.mark.parametrize("line", [b"", b"forwar", b"forward\0", b"F", b"forwardforward", b"xxxxxxxxforward"])
def test_a_line_that_is_not_understood_stops(drive, line):
    at = drive({20: b"forward\n", 50: line + b"\n", 100: b"left\n"}, 120)
    assert [at(ms) for ms in (45, 60, 110)] == [FORWARD, STILL, LEFT]


def test_noise_is_no_heartbeat(drive):
    at = drive({20: b"forward\n", 30: b"x" * 1500}, 400)
    assert (at(260), at(275)) == (FORWARD, STILL)


def test_a_line_that_was_held_up_is_not_obeyed(drive):
    at = drive({20: b"forw", 400: b"ard\n"}, 450)
    assert {at(ms) for ms in range(450)} == {STILL}


@pytest.mark.parametrize(("board", "complaint"), [("RENESAS", ""), ("SAMD", "Uno R3 (AVR) or Uno R4")])
def test_it_needs_nothing_of_the_avr_on_an_r4_and_names_the_boards_elsewhere(board, complaint):
    flags = ["-fsyntax-only", "-xc++", f"-DARDUINO_ARCH_{board}", f"-I{HERE / 'r4'}", "-includeArduino.h"]
    built = subprocess.run(["cc", *flags, SKETCH], capture_output=True, text=True)
    assert (built.returncode != 0) == bool(complaint) and complaint in built.stderr, built.stderr
