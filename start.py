"""Set up a checkout and use it: `python3 start.py test [PYTEST ARGUMENTS]`, or any rtbci command, as `demo`.

Python packages go into `.venv`, once. On Debian or Ubuntu, the libraries that Qt lacks are installed too if
that needs no password; otherwise the command for it is printed.
"""

import ctypes.util
import hashlib
import os
import shutil
import signal
import struct
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

QT_PACKAGES = {
    "EGL": "libegl1",
    "GL": "libgl1",
    "dbus-1": "libdbus-1-3",
    "fontconfig": "libfontconfig1",
    "glib-2.0": "libglib2.0-0",
    "xcb-cursor": "libxcb-cursor0",
    "xcb-icccm": "libxcb-icccm4",
    "xcb-image": "libxcb-image0",
    "xcb-keysyms": "libxcb-keysyms1",
    "xcb-render-util": "libxcb-render-util0",
    "xcb-shape": "libxcb-shape0",
    "xkbcommon-x11": "libxkbcommon-x11-0",
}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def install_python_packages(extras: str) -> None:
    """Install into `.venv`, unless that was done for this very `pyproject.toml`."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = {VENV / f"installed{extras}", VENV / "installed[dev]"}
    if any(stamp.is_file() and stamp.read_text() == wanted for stamp in stamps):
        return
    say(f"Installing rtbci{extras} into {VENV}. This takes a few minutes, once.")
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    warm_up()
    (VENV / f"installed{extras}").write_text(wanted)


def warm_up() -> None:
    """Do now what would otherwise delay every first command. All works without it, so it may fail."""
    # pip would compile on one core, and with the packages' own tests, which are half of the code.
    skipped = r"site-packages.*[/\\](tests|torch|sympy|pip)[/\\]"
    compiler = [PYTHON, "-W", "ignore", "-m", "compileall", "-qq", "-j", "0", "-x", skipped]
    subprocess.call([*compiler, VENV / ("Lib" if os.name == "nt" else "lib"), ROOT / "rtbci"])
    demo = "from rtbci.lab.demo import demo_model, keep; keep(demo_model())"
    subprocess.call([PYTHON, "-c", demo], cwd=ROOT)


def install_qt_libraries() -> None:
    missing = [package for name, package in QT_PACKAGES.items() if not ctypes.util.find_library(name)]
    if not missing or not shutil.which("apt-get"):
        return
    say(f"Qt needs: apt-get install {' '.join(missing)}")
    apt = ["apt-get", "-qq"] if os.geteuid() == 0 else ["sudo", "-n", "apt-get", "-qq"]
    steps = (["update"], ["install", "-y", *missing, "fonts-dejavu-core"])
    if not shutil.which(apt[0]) or any(subprocess.call([*apt, *step], stdout=sys.stderr) for step in steps):
        say("Run that as root to get the dashboard. Everything else works without it.")


def run_tests(arguments: list[str]) -> int:
    if subprocess.call([PYTHON, "-c", "import PySide6.QtWidgets"], stderr=subprocess.DEVNULL):
        say("Qt does not load here, so the dashboard's tests are left out.")
        arguments = ["-p", "no:pytest-qt", "--ignore", "tests/dashboard", *arguments]
    # Else each of the many processes would compile torch and the tests anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # Three, even on two cores: many of the tests wait for real time to pass.
    return subprocess.call(
        [PYTHON, "-m", "pytest", "-q", "-n", "3", "--dist", "loadfile", *arguments], cwd=ROOT
    )


def run_on_windows(command: list[str]) -> int:
    """With no exec there, this process stays. It leaves Ctrl-C to rtbci, and takes it along if killed."""
    for number in (signal.SIGINT, signal.SIGBREAK):
        signal.signal(number, lambda *_: None)
    kernel, this_process = ctypes.WinDLL("kernel32"), ctypes.c_void_p(-1)
    job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
    # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE.
    limits = struct.pack("16xI124x", 0x2000)
    kernel.SetInformationJobObject(job, 9, limits, len(limits))
    kernel.AssignProcessToJobObject(job, this_process)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"rtbci needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if sys.maxsize < 2**32:
        sys.exit("rtbci needs a 64-bit Python, and this one has 32 bits.")
    testing = arguments[:1] == ["test"]
    install_python_packages("[dev]" if testing else "")
    if sys.platform == "linux" and (testing or "DISPLAY" in os.environ or "--screenshot" in arguments):
        install_qt_libraries()
    if testing:
        return run_tests(arguments[1:])
    command = [str(PYTHON), "-m", "rtbci", *arguments]
    if sys.platform == "win32":
        return run_on_windows(command)
    # Replacing this process lets Ctrl-C and SIGTERM reach rtbci itself, which then sends a final stop.
    os.execv(command[0], command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
