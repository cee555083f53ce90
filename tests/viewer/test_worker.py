import queue
import threading

from hailscope.viewer.worker import Worker


def test_the_newest_request_wins_and_results_come_back_on_the_callers_thread():
    posted, results, release = queue.Queue(), [], threading.Event()
    worker = Worker("test", posted.put, lambda error: results.append(type(error)))
    worker.submit("slow", release.wait)
    for height in (5, 6, 7):
        worker.submit("frame", lambda height=height: height, results.append)
    worker.submit("bad", lambda: 1 / 0)
    release.set()
    while worker.busy:
        posted.get(timeout=60)()
    worker.close()
    assert results == [7, ZeroDivisionError]
