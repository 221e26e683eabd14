"""`Model`: a frame, and the analyses that start from it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from sympy import Symbol

from symstat.api.methods import SPARSE, choose
from symstat.api.solution import Solution
from symstat.assembly.sizing import advice, needs_floats
from symstat.core import limits
from symstat.core.errors import MethodError, given
from symstat.core.text.arithmetic import substitute
from symstat.model.frame import Frame
from symstat.model.quantity import read_quantity
from symstat.model.reader import build_frame, load_frame
from symstat.model.values import read_settings
from symstat.results.base import Options, Results

if TYPE_CHECKING:
    from symstat.api.buckling import Buckling
    from symstat.api.eurocode import Check
    from symstat.api.influence import InfluenceLine


@limits.locked()
def load(path: str | os.PathLike[str]) -> Model:
    """Read a model file."""
    return Model._of(load_frame(path))


def _in_floats(frame: Frame, halved: bool, asked: bool) -> Results | None:
    """The floating-point solution. Where that fails although nobody asked for it, None."""
    try:
        results = SPARSE.solve_in_form(frame, Options(), halved=halved)
    except MethodError:
        if asked:
            raise
        return None
    if not asked:
        results.remark(
            "Exact arithmetic would be costly for these numbers, so the results are in floating point. "
            "--exact insists on it."
        )
    return results


@limits.locked_methods
class Model:
    """A plane frame, built in code with the model file's own words.

    >>> model = Model(
    ...     nodes={"A": [0, 0], "B": ["L", 0]},
    ...     members=[{"nodes": ["A", "B"], "EI": "EI"}],
    ...     supports={"A": "fixed", "B": "roller"},
    ...     loads=[{"member": ["A", "B"], "qy": "-q"}],
    ... )
    >>> model.solve()["M(A,B)"]
    L**2*q/8
    """

    def __init__(self, **tables: Any) -> None:
        self._frame = build_frame(**tables)

    @classmethod
    def _of(cls, frame: Frame) -> Model:
        model = cls.__new__(cls)
        model._frame = frame
        return model

    @property
    def title(self) -> str:
        return self._frame.title

    @property
    def symbols(self) -> dict[str, Symbol]:
        """The model's symbols by name."""
        return {symbol.name: symbol for symbol in sorted(self._frame.symbols, key=str)}

    def set(self, settings: Mapping[Any, Any] | None = None, /, **named: Any) -> Model:
        """A new model with symbols replaced by numbers or expressions, as `--set` does."""
        mapping = read_settings({**(settings or {}), **named}, self._frame.symbols, "set")
        return Model._of(self._frame.substitute(mapping))

    def solve(
        self,
        method: str = "displacement",
        *,
        case: str | None = None,
        numeric: bool = False,
        symmetry: bool = False,
        quadrature: bool = False,
        tolerance: float | None = None,
        order: Sequence[str | int] = (),
        simultaneous: bool = False,
        rotations: bool = False,
        redundants: Sequence[str] = (),
        steps: int | None = None,
        form: str | None = None,
        exact: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> Solution:
        """Solve the frame. The arguments are the options of `symstat solve`; the limits are in s and MB."""
        frame = self._loaded(case, numeric)
        joints = tuple(map(str, order))
        options = Options(quadrature, tolerance, joints, simultaneous, rotations, tuple(redundants), steps)
        chosen = choose(method, options, form)
        if symmetry and not chosen.linear:
            raise MethodError(
                f"{chosen.title} cannot use symmetry, since it cannot add up the halves. Leave it out."
            )
        switches = given(numeric=numeric, quadrature=quadrature, exact=exact)
        with switches, limits.budget(time_limit, memory_limit, lambda: advice(frame)):
            results = None
            if (
                chosen.staged == "analysis.linear.staged"
                and not (exact or form)
                and needs_floats(frame, numeric)
            ):
                results = _in_floats(frame, symmetry, asked=numeric)
                chosen = SPARSE if results else chosen
            results = results or chosen.solve_in_form(frame, options, form, symmetry)
            return Solution(results, chosen, symmetry, (time_limit, memory_limit), bool(exact or form))

    def buckle(
        self,
        *,
        modes: int = 3,
        case: str | None = None,
        numeric: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> Buckling:
        """The characteristic equation, critical factors and modes, as `symstat buckle` gives them."""
        from symstat.api.buckling import Buckling

        with given(numeric=numeric):
            return Buckling(self._loaded(case, numeric), modes, (time_limit, memory_limit))

    def check(
        self,
        *,
        case: str | None = None,
        imperfections: str = "loads",
        plastic: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> Check:
        """Check a steel frame by EN 1993-1-1, as `symstat check` does."""
        from symstat.api.eurocode import Check
        from symstat.eurocode.check import verify

        with limits.budget(time_limit, memory_limit):
            return Check(verify(self._frame, case, imperfections, bool(plastic)), (time_limit, memory_limit))

    def influence(
        self,
        quantity: str,
        path: str | Sequence[str | int],
        *,
        direction: Any = "down",
        case: str | None = None,
        numeric: bool = False,
        quadrature: bool = False,
        axles: Any = (),
        spacing: Any = (),
        uniform: Any = None,
        one_way: bool = False,
        permanent: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> InfluenceLine:
        """The influence line of a quantity along a path of nodes, with the options of `symstat influence`."""
        from symstat.analysis.influence.line import read_direction, read_path
        from symstat.analysis.influence.study import Study
        from symstat.analysis.influence.traffic import read_traffic
        from symstat.api.influence import InfluenceLine

        numeric = numeric or quadrature
        frame, values = self._loaded(case, numeric), self._frame.values
        wanted = read_quantity(quantity, self._frame)
        nodes, angle = read_path(path, self._frame), read_direction(direction, self._frame)
        traffic = read_traffic(axles, spacing, uniform, one_way, permanent, values)
        if numeric:
            wanted = wanted if wanted.at is None else replace(wanted, at=substitute(wanted.at, values))
            angle = substitute(angle, values)
        switches = given(numeric=numeric, quadrature=quadrature)
        with switches, limits.budget(time_limit, memory_limit, lambda: advice(frame)):
            study = Study(frame, wanted, nodes, angle, traffic, quadrature)
            return InfluenceLine(study, (time_limit, memory_limit))

    def _loaded(self, case: str | None, numeric: bool) -> Frame:
        return (self._frame.numeric() if numeric else self._frame).under(case)

    def __repr__(self) -> str:
        frame = self._frame
        return f"<Model {frame.title!r}: {len(frame.nodes)} nodes, {len(frame.members)} members>"

    def _repr_html_(self) -> str:
        from symstat.report.html import fragment
        from symstat.working.structure import sketch

        return fragment([sketch(self._frame)])
