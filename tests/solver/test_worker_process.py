import os
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from frida_studio.errors import NoPlanError, StoppedError
from frida_studio.solver.worker_process import SearchProcessError, run_in_worker_process


def count_until_stopped(name, stop, report):
    for number in range(3):
        report((name, number))
    stop.wait()
    return name, os.getpid()


def fail(kind, *_):
    raise StoppedError if kind == "stop" else NoPlanError("one", "two", impossible=False)


def crash(*_):
    os._exit(3)


def counted(name):
    stop, reports = threading.Event(), []
    result = run_in_worker_process(
        partial(count_until_stopped, name), stop, lambda news: stop.set() or reports.append(news)
    )
    return result, reports


def test_calls_at_once_each_get_their_own_reports_stop_and_result_from_one_other_process():
    with ThreadPoolExecutor(3) as pool:
        outcomes = dict(zip("abc", pool.map(counted, "abc"), strict=True))
    for name, (result, reports) in outcomes.items():
        assert result[0] == name and reports == [(name, number) for number in range(3)]
    (process,) = {result[1] for result, _ in outcomes.values()}
    assert process != os.getpid()


def test_an_error_arrives_as_it_was_raised_with_its_traceback():
    with pytest.raises(NoPlanError) as raised:
        run_in_worker_process(partial(fail, "other"), threading.Event())
    error = raised.value
    assert (str(error), error.reasons, error.impossible) == ("one\ntwo", ("one", "two"), False)
    assert "in fail" in error.__notes__[0]
    with pytest.raises(StoppedError):
        run_in_worker_process(partial(fail, "stop"), threading.Event())


def test_a_crash_is_an_error_and_the_next_call_works():
    with pytest.raises(SearchProcessError, match="exit code 3"):
        run_in_worker_process(crash, threading.Event())
    assert counted("a")[0][0] == "a"
