"""The web page in headless Chromium, driven through its DevTools port."""

import json
import os
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest
from websockets.sync.client import connect

from tests.ports import free_port
from tests.receiving import opened, repeating
from tests.support import wait_for

PAGE = Path(__file__).parents[2] / "examples/cursor.html"
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --no-proxy-server --remote-debugging-port=0"
)
_NO_NAMES = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"


@contextmanager
def browser(url, profile):
    """Yield a function that calls a DevTools method on the page."""
    sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    line = ["chromium", *_FLAGS.split(), _NO_NAMES, *sandbox, f"--user-data-dir={profile}", "about:blank"]
    note, numbers = profile / "DevToolsActivePort", count()
    with subprocess.Popen(line, stderr=subprocess.DEVNULL) as process:
        try:
            port, path = wait_for(lambda: note.exists() and note.read_text().split(), timeout=90)
            with connect(f"ws://127.0.0.1:{port}{path}", proxy=None, open_timeout=60) as tools:

                def ask(method, envelope, params):
                    number = next(numbers)
                    tools.send(json.dumps({"id": number, "method": method, "params": params, **envelope}))
                    return next(m for m in map(json.loads, tools) if m.get("id") == number).get("result", {})

                target = ask("Target.createTarget", {}, {"url": url})
                session = ask("Target.attachToTarget", {}, target | {"flatten": True})
                yield lambda method, **params: ask(method, session, params)
        finally:
            process.terminate()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Debian's chromium")
def test_the_page_steers_expires_stops_and_obeys_one_sender(tmp_path):
    port, stops = free_port(), []
    with browser(f"{PAGE.as_uri()}#ws://127.0.0.1:{port}", tmp_path) as page:

        def value(element, part):
            answer = page("Runtime.evaluate", expression=f"document.getElementById('{element}')?.{part}")
            return answer.get("result", {}).get("value", "")

        def place():
            return tuple(float(value("cursor", f"style.{side}").rstrip("%")) for side in ("left", "top"))

        wait_for(lambda: f"ws:{port},origin=null" in value("reason", "textContent"))
        with opened(f"ws:{port},origin=null", emergency_stop=lambda: stops.append(1)) as output:
            with repeating(output, "left"):
                wait_for(lambda: place()[0] < 49)
            assert place()[1] == 50
            with repeating(output, "forward"):
                wait_for(lambda: place()[1] < 49)
            wait_for(lambda: value("reason", "textContent") == "expired")
            rest = place()
            value("stop", "click()")
            wait_for(lambda: stops)
            assert (place(), value("command", "textContent")) == (rest, "stop")

            def shows(element, words):
                return wait_for(lambda: words in value(element, "textContent"))

            with repeating(output, "stop", offer="forward"):
                shows("offered", "forward")
                assert value("offer", "hidden") is False and value("simulated", "hidden") is True
            shows("reason", "expired")
            with repeating(output, "left", age=2):
                shows("reason", "late")
            with repeating(output, "left", neutral=False, sender="<b>"):
                shows("notice", "changed to <b>.")
                shows("reason", "waiting for neutral")
            assert place() == rest
            with repeating(output, "left", sender="<b>"):
                wait_for(lambda: place() != rest)
            with repeating(output, "right", sender="c", simulated=True):
                shows("reason", "not obeyed")
                rest = place()
                assert value("simulated", "hidden") is False
            shows("reason", "expired")
            assert place() == rest
