"""Kernels, sweeps, charts and generated code."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from numpy.typing import ArrayLike

from symstat.api.request import Origin, Request
from symstat.api.result import Allowance, FileName, Quantities, Result, Settings, budgeted
from symstat.api.sweep import Sweep
from symstat.core import limits
from symstat.core.errors import InputError, suggestion
from symstat.core.text.files import write_file
from symstat.kernels.export.routine import routine
from symstat.kernels.kernel import Kernel
from symstat.report.drawing import save
from symstat.studies.axes import along, read_axis
from symstat.studies.charts.drawing import ChartLayout, draw
from symstat.studies.sweeps import Grid
from symstat.working.steps import Derivation, Step, figure

LANGUAGES = {"python": ".py", "c": ".c", "sheet": ".csv"}

AxisGiven = str | tuple[str, ArrayLike]


def kernel(
    source: Origin,
    quantities: Quantities | None = None,
    *,
    backend: str = "numpy",
    digits: int | None = None,
    gaps: bool = False,
    time_limit: float | None = None,
) -> Kernel:
    """Compile `quantities` of a `source` for arrays of designs. One gives an array, a list of them a tuple.

    The source is a model or a net, the solution of either, an influence line, a catalogue entry, or the name
    of an entry, a model file or a chart file. A quantity may be an expression of them; an entry needs none.
    `backend` is "numpy", "numba" or "mpmath", which takes `digits`. A design without a value raises
    `SingularError`, or with `gaps` gives nan. `time_limit` is in seconds, for each call.

    >>> kernel("strut.alpha")(a=[0, 2], l=4).tolist()
    [1.0, 0.8]
    """
    with limits.budget(time_limit):
        _, subject = Request(source, quantities, None).resolve(precise=backend == "mpmath")
    single = isinstance(quantities, str) or quantities is None and len(subject.formulas) == 1
    return Kernel(subject, single, backend, digits, gaps, time_limit)


@limits.locked()
def sweep(
    source: Origin,
    quantities: Quantities | None = None,
    *,
    over: str | Sequence[AxisGiven] | Mapping[str, ArrayLike] = (),
    values: Settings | None = None,
    backend: str = "numpy",
    executor: Executor | None = None,
    progress: bool = False,
    time_limit: float | None = None,
) -> Sweep:
    """The results at every combination of the axes in `over`: each "a/l=0:2:41", or ("a/l", array).

    `source`, `quantities` and `backend` are as for `kernel`, and `values` gives the other symbols numbers.
    Nothing is evaluated until the sweep is read or saved. The `executor` then computes its chunks, `progress`
    draws a bar on standard error, and `time_limit` is in seconds.

    >>> sweep("strut.alpha", over="a/l=0,2").array().tolist()
    [[0.0, 1.0], [2.0, 0.5]]
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"Expected a concurrent.futures executor, found {type(executor).__name__}.")
    given = [over] if isinstance(over, str) else list(over.items() if isinstance(over, Mapping) else over)
    with limits.budget(time_limit):
        request = Request(source, quantities, values)
        if not given and not request.file:
            raise InputError("A sweep needs an axis, such as --over h=3:5:21 (over in Python).")
        axes = [read_axis(axis) for axis in given] or request.layout({}).axes
        subject = along(request.resolve(axes, backend == "mpmath")[1], axes)
    grid = Grid(Kernel(subject, backend=backend, gaps=True), axes)
    return Sweep(grid, subject.labels, executor, progress, time_limit)


@limits.locked()
def chart(
    source: Origin,
    quantities: Quantities | None = None,
    *,
    x: AxisGiven | None = None,
    curves: AxisGiven | None = None,
    y: AxisGiven | None = None,
    values: Settings | None = None,
    levels: Sequence[float] | None = None,
    log: bool | None = None,
    limits: tuple[float, float] | None = None,
    labels: str | Sequence[str] | None = None,
    title: str | None = None,
    time_limit: float | None = None,
) -> Chart:
    """A design chart against the axis `x`: a curve for each value of `curves`, or with `y` contours.

    `source` and `quantities` are as for `kernel`, and `values` gives the other symbols numbers. `log` and
    `limits` set the scale of the result and `levels` the contours. `labels` name the quantities, `title`
    takes the place of the source's, and `time_limit` is in seconds.
    """
    axes = {"x": x, "curves": curves, "y": y}
    looks = {"levels": levels, "log": log, "limits": limits, "labels": labels, "title": title}
    request = Request(source, quantities, values)
    return Chart(request, request.layout({**axes, **looks}), Allowance(time_limit))


@budgeted
class Chart(Result):
    """Made by `symstat.chart`. Its report is the derivation, and after it the chart with its formulas."""

    def __init__(self, request: Request, layout: ChartLayout, budget: Allowance) -> None:
        self._budget = budget
        with budget():
            self._source, subject = request.resolve(layout.axes)
            self._drawing, self._section = draw(subject, layout)

    def save(self, path: FileName) -> None:
        """Write the chart to `path`, as .pdf, .svg or .png."""
        with self._budget():
            save(self._drawing, path)

    def _derivation(self) -> Derivation:
        derivation = self._source.derivation()
        return replace(derivation, steps=(*derivation.steps, *self._section()))

    def _glance(self) -> list[Step]:
        return [figure(self._drawing)]

    def __repr__(self) -> str:
        return f"<Chart of {self._source.title!r}>"


def export(
    source: Origin,
    quantities: Quantities | None = None,
    *,
    path: FileName | None = None,
    language: str | None = None,
    name: str = "evaluate",
) -> str:
    """Self-contained code, which is also written to `path` if that is given. `name` is the function's.

    `source` and `quantities` are as for `kernel`. The `language` is "python", "c" or "sheet"; by default
    the one that `path` ends in, or else Python.
    """
    if language is None:
        suffix = Path(path).suffix.lower() if path else ".py"
        language = next((key for key, ending in LANGUAGES.items() if ending == suffix), None)
        if language is None:
            raise InputError(f"{path}: the name must end in .py, .c or .csv, or the language be given.")
    if language.casefold() not in LANGUAGES:
        raise InputError(f"There is no language '{language}'. {suggestion(language, LANGUAGES)}")
    with limits.budget():
        _, subject = Request(source, quantities, None).resolve()
        writer = import_module(f"symstat.kernels.export.{language.casefold()}")
        code: str = writer.write(routine(subject, name))
    if path:
        write_file(path, code)
    return code
