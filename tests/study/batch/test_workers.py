import multiprocessing
import os
from contextlib import closing
from functools import partial

from hailscope.base.errors import HailscopeError
from hailscope.study.batch.workers import Processes


def test_a_process_that_dies_loses_only_its_own_call_and_few_are_drawn_ahead():
    drawn, outcomes = [], {}

    def calls():
        for number in range(8):
            drawn.append(number)
            yield number, partial(os._exit, 1) if number == 3 else partial(pow, number, 2)

    with closing(Processes(2)) as workers:
        for number, outcome in workers.run(calls(), lambda: None):
            assert len(drawn) - len(outcomes) <= 2
            outcomes[number] = outcome
    assert isinstance(outcomes.pop(3), HailscopeError)
    assert outcomes == {number: number**2 for number in (0, 1, 2, 4, 5, 6, 7)}
    assert multiprocessing.active_children() == []
