import ctypes
import os
import signal
import time

import pytest

from seisverify.campaign import pool as pool_module
from seisverify.campaign.pool import Job, Pool


def drain(pool, count):
    ended = {}
    while len(ended) < count:
        ended |= {job.key: result for job, result in pool.collect()}
    return ended


def slow_answer():
    return (lambda: time.sleep(1.5) or 42), ()


@pytest.mark.parametrize(
    "accident",
    [lambda: os._exit(1), lambda: ctypes.string_at(0), lambda: os.kill(os.getpid(), signal.SIGKILL)],
    ids=["exit", "segfault", "kill"],
)
def test_a_death_costs_only_its_own_job(accident):
    with Pool(2) as pool:
        pool.submit(Job("sound", *slow_answer()))
        pool.submit(Job("doomed", accident))
        ended = drain(pool, 2)
        assert (ended["sound"], ended["doomed"].outcome) == (42, "crashed")
        for key in "ab":
            pool.submit(Job(key, abs, (-1,)))
        assert drain(pool, 2) == {"a": 1, "b": 1}


def test_a_crash_keeps_the_last_words_of_the_engine(capfd):
    with Pool(1) as pool:
        pool.submit(Job("doomed", lambda: os.write(2, b"FATAL: no such node") and os._exit(1)))
        assert "FATAL: no such node" in drain(pool, 1)["doomed"].message
    assert "FATAL" not in capfd.readouterr().err


def test_a_hung_worker_is_killed_and_a_busy_one_is_not(monkeypatch):
    def busy():
        from seisverify.engine import solver

        for _ in range(40):
            solver.heartbeat()
            time.sleep(0.1)
        return "done"

    with Pool(2) as pool:
        for key in "ab":
            pool.submit(Job(key, os.getpid))
        drain(pool, 2)
        monkeypatch.setattr(pool_module, "STALL_SECONDS", 2.5)
        pool.submit(Job("hung", time.sleep, (600,)))
        pool.submit(Job("busy", busy))
        ended = drain(pool, 2)
    assert (ended["hung"].outcome, ended["busy"]) == ("timed_out", "done")
