from contextlib import closing

from tests.sources.stand_ins import outlets
from tests.sources.stand_ins.files import write_fif
from tests.support import call


def test_a_bridge_ends_after_its_duration(capsys):
    status, out, err = call(capsys, "bridge", "--source", "sim", "--duration", 0.1)
    assert (status, out) == (0, "")
    assert "as lsl:rtbci-bridge: Fp1, Fp2" in err


def test_a_wrong_unit_is_pointed_out(tmp_path, capsys):
    source = f"file:{write_fif(tmp_path, 500, per_microvolt=1e-3)},speed=50"
    status, _, err = call(capsys, "bridge", "--source", source)
    assert status == 0
    assert "after a source" in err


def test_a_bridge_may_not_take_the_name_of_its_source(capsys):
    with closing(outlets.plain()):
        status, _, err = call(capsys, "bridge", "--source", "lsl:amp", "--name", "amp")
    assert status == 2
    assert "another name" in err
