"""Late data never becomes a late command: the sender's side."""

import pytest

from tests.safety.bench import START, Bench


@pytest.mark.parametrize("stamps", ["taken", "sent", "counted"])
@pytest.mark.parametrize("seconds", [1.5, 12])
def test_what_the_person_meant_in_a_backlog_is_never_sent(stamps, seconds):
    bench = Bench(stamps).drive()
    start = bench.now
    bench.run(seconds - 1, "right", sending=lambda time: False).run(1, "stop", sending=lambda time: False)
    bench.run(3)
    assert bench.last_movement() <= start + 0.25
    assert "right" not in {event.command.command for event in bench.said}
    assert bench.run(1, "forward").word == "forward"


@pytest.mark.parametrize("from_the_start", [False, True])
def test_samples_that_are_always_late_never_move_and_are_explained(from_the_start, caplog):
    bench = Bench() if from_the_start else Bench().drive()
    bench.loop.arm()
    start = bench.now
    # The link holds every block for a second.
    bench.wait(1.0)
    bench._sampled_to, bench.delay = bench.now, 1.0
    bench.run(3, "stop").run(60, "left")
    assert bench.words(max(START, start + 0.25)) == {"stop"}
    assert "arrive 1.00 s late" in caplog.text and "stamps=ignore" in caplog.text
