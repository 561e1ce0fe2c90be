import threading

from rtbci.training.backlog import Backlog


def test_the_caller_takes_on_what_has_not_begun_and_results_keep_their_order():
    begun, overtaken = threading.Event(), threading.Event()
    with Backlog() as backlog:
        backlog.add(lambda: begun.set() or (overtaken.wait(60) and "first"))
        backlog.add(lambda: overtaken.set() or "second")
        assert begun.wait(60)
        assert backlog.finish() == ["first", "second"]
