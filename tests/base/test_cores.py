import threading
from contextlib import ExitStack

import pytest

from hailscope.base import cores
from hailscope.base.cores import CROWD, share_out, taking_a_turn


def test_a_patient_job_starts_when_the_crowd_thins_and_an_urgent_one_at_once():
    started = threading.Event()

    def patient():
        with taking_a_turn(60):
            started.set()

    with ExitStack() as crowd:
        for _ in range(CROWD + 1):
            crowd.enter_context(taking_a_turn(0))
        thread = threading.Thread(target=patient)
        thread.start()
        assert not started.wait(0.05)
    assert started.wait(30)
    thread.join()


def test_a_job_that_fails_gives_up_its_turn():
    with pytest.raises(ZeroDivisionError), taking_a_turn(0):
        share_out(lambda piece: 1 / piece, [2, 1, 0])
    assert cores._jobs == 0


def test_pieces_go_only_to_idle_cores_and_come_back_in_order(monkeypatch):
    monkeypatch.setattr(cores, "core_count", lambda: 2)
    both = threading.Barrier(2, timeout=30)
    assert share_out(lambda piece: (both.wait(), piece)[1], "abcd") == list("abcd")
    with taking_a_turn(0), taking_a_turn(0):
        assert set(share_out(lambda _: threading.current_thread(), range(50))) == {threading.current_thread()}
