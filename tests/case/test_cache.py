import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from hailscope.case.cache import BudgetCache


def test_the_least_recently_used_go_when_the_budget_is_passed():
    cache, made = BudgetCache(10, len), []
    for key in "abacab":
        cache.get(key, lambda key=key: made.append(key) or key * 4)
    assert "".join(made) == "abcb"


def test_two_threads_make_a_thing_once_and_a_failure_is_not_kept():
    cache, made, together = BudgetCache(10, len), [], threading.Barrier(4)

    def ask(_):
        together.wait()
        return cache.get("a", lambda: made.append(1) or "a")

    with pytest.raises(ZeroDivisionError):
        cache.get("a", lambda: 1 / 0)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == ["a"] * 4
    assert made == [1]
