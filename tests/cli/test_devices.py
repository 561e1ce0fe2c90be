from contextlib import ExitStack, closing

from tests.sources.stand_ins import outlets
from tests.support import call


def test_streams_are_listed_with_the_profile_that_fits_and_what_they_lack(capsys):
    makers = (outlets.gusbamp, outlets.unicorn, outlets.neuroscan_bridge, outlets.labjack, outlets.mne_lsl)
    with ExitStack() as stack:
        for sender in (
            *(make() for make in makers),
            outlets.Sender("bare", outlets.MICROVOLTS),
            outlets.plain("twin", source_id="A"),
            outlets.plain("twin", source_id="B"),
        ):
            stack.enter_context(closing(sender))
        status, out, err = call(capsys, "devices")
    lines = {line.split()[0]: line.partition("; add ")[2] for line in out.splitlines() if line}
    expected = {
        "gusbamp:g.USBamp-1": "",
        "unicorn-lsl:UN-2021.05.36": "",
        "neuroscan-lsl:Neuroscan": ",channels=...",
        "grass-lsl:labjack": ",channels=...,gain=...",
        "lsl:player": "",
        "lsl:bare": ",channels=...,unit=...",
        "lsl:twin,source_id=A": "",
        "lsl:twin,source_id=B": "",
        "gUSBamp-1Markers": "",
        "cyton": ",serial_port=...",
        "synthetic,": "",
    }
    assert (status, err) == (0, "")
    assert {address: lines.get(address) for address in expected} == expected
