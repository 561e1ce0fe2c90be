from types import SimpleNamespace

from rtbci.lab.jobs import make_report


def test_the_report_is_made_from_the_recordings_and_recipe_of_the_order(sim_runs, tmp_path):
    order = SimpleNamespace(read=lambda: sim_runs[:2], recipe="riemann", false_per_minute=1.0)
    shares = []
    make_report(order, tmp_path / "report.html", lambda share, doing: shares.append(share))
    assert "riemann" in (tmp_path / "report.html").read_text(encoding="utf-8") and shares[-1] == 1
