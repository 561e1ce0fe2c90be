import os
import subprocess
import sys
from pathlib import Path

from tests.ports import LSL_PORT, free_port

TWO_STREAMS = """
from rtbci.live.publishing import MarkerOutlet
both = MarkerOutlet("early"), MarkerOutlet("late")
"""


def test_a_stream_that_finds_all_ports_taken_says_that_nobody_can_find_it(tmp_path):
    usual = Path(os.environ["LSLAPICFG"]).read_text()
    narrow = tmp_path / "lsl_api.cfg"
    narrow.write_text(usual.replace(f"BasePort = {LSL_PORT}", f"BasePort = {free_port()}\nPortRange = 1"))
    environment = os.environ | {"LSLAPICFG": str(narrow)}
    done = subprocess.run(
        [sys.executable, "-c", TWO_STREAMS], env=environment, capture_output=True, text=True, check=True
    )
    assert "No program can find the LSL stream 'late'" in done.stderr
    assert "'early'" not in done.stderr
