"""The public API from several threads: the same results, no global state changed, and no waiting in vain."""

import inspect
import multiprocessing
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import flint
import matplotlib
import mpmath
import pytest

import symstat
from symstat.core import limits
from tests.eurocode.frames import column

PATIENCE = 120  # seconds, after which a deadlock fails the test


def beam():
    return symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI"}],
        supports={"A": "fixed", "B": "roller"},
        loads=[{"member": ["A", "B"], "qy": "-q"}, {"node": "B", "Fx": "-P"}],
        values={"L": 4, "EI": 900, "q": 3, "P": 10},
    )


def written(write, path):
    write(path)
    return path.read_bytes()


JOBS = [
    lambda folder: written(beam().solve().report, folder / "report.html"),
    lambda folder: written(symstat.chart("strut.alpha", x="a/l=0:2:9").save, folder / "chart.svg"),
    lambda folder: symstat.verify_formula(r"\frac{qL^2}{12}", model=beam(), quantity="M(A,B)").explanation,
    lambda folder: (beam().buckle().factors, beam().solve().extremes("moment", "A", "B")),
    lambda folder: symstat.kernel("strut.alpha", backend="mpmath", digits=80)(a=1, l=3),
    lambda folder: column([{"node": "B", "Fy": -900}]).check().utilisation,
]


def global_state():
    settings = {key: value for key, value in dict.items(matplotlib.rcParams) if key != "backend"}
    return settings, mpmath.mp.prec, flint.ctx.prec, flint.ctx.cap, list(warnings.filters)


@contextmanager
def another_thread_holds_the_lock():
    holding, done = threading.Event(), threading.Event()

    def hold():
        with limits.budget():
            holding.set()
            done.wait(PATIENCE)

    with ThreadPoolExecutor(1) as pool:
        held = pool.submit(hold)
        holding.wait()
        try:
            yield held, done
        finally:
            done.set()


def test_threads_get_the_same_results_and_change_no_global_state(tmp_path):
    alone, before = [job(tmp_path) for job in JOBS], global_state()
    with ThreadPoolExecutor(6) as pool:
        futures = [[pool.submit(job, tmp_path / str(k)) for k in range(2)] for job in JOBS]
        assert [[future.result(PATIENCE) for future in row] for row in futures] == [[x] * 2 for x in alone]
    assert global_state() == before


def test_every_method_of_a_public_class_holds_the_lock():
    """A sweep and a kernel take it themselves, where they need it."""
    exported = [item for name in symstat.__all__ if inspect.isclass(item := getattr(symstat, name))]
    public = {base for cls in exported if not issubclass(cls, tuple | Exception) for base in cls.__mro__}
    public -= {symstat.Sweep, symstat.Kernel}
    assert len(public) > 15
    for cls in public:
        for name, member in vars(cls).items():
            if inspect.isfunction(function := getattr(member, "fget", member)):
                assert hasattr(function, "__wrapped__"), f"{cls.__name__} needs @limits.locked_methods"
                assert not inspect.isgeneratorfunction(function.__wrapped__), f"{name} would run outside it"


def test_a_compiled_kernel_does_not_wait_for_the_lock():
    kernel = beam().solve().kernel("M(A,B)")
    kernel(L=[1.0])
    with another_thread_holds_the_lock() as (held, _):
        assert kernel(L=[4.0, 8.0]).tolist() == [6, 24] and not held.done()


def test_waiting_does_not_count_against_the_time_limit(monkeypatch):
    now = [0.0]

    class SlowLock:
        def __enter__(self):
            now[0] += 100

        def __exit__(self, *_):
            pass

    monkeypatch.setattr(limits, "_lock", SlowLock())
    monkeypatch.setattr(limits, "_waits", type(limits._waits)())
    monkeypatch.setattr(limits, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    with limits.budget(1), limits.locked():
        limits.checkpoint("waiting")
        now[0] += 2
        with pytest.raises(symstat.LimitError):
            limits.checkpoint("working")


def test_a_sweep_holds_no_lock_while_it_waits_or_is_suspended():
    with ThreadPoolExecutor(2) as pool:
        sweep = symstat.sweep("strut.alpha", over="a/l=0,2", executor=pool)
        assert pool.submit(sweep.array).result(PATIENCE).tolist() == [[0, 1], [2, 0.5]]
        next(suspended := iter(sweep))
        assert pool.submit(symstat.formula, "strut.alpha", a=2, l=4).result(PATIENCE).value == 0.8
        suspended.close()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_does_not_inherit_a_held_lock():
    child = multiprocessing.get_context("fork").Process(target=beam, daemon=True)
    with another_thread_holds_the_lock():
        child.start()
        child.join(PATIENCE)
    assert child.exitcode == 0
