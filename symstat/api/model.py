"""`Model`: a frame, and the analyses that start from it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from sympy import Symbol

from symstat.analysis.slack.solver import refuse
from symstat.api.methods import SPARSE, Choice, choose
from symstat.api.quantities import names
from symstat.api.result import Allowance, FileName, Quantities, Settings, Value, spelled
from symstat.api.solution import Solution
from symstat.assembly.sizing import advice, needs_floats
from symstat.core import limits
from symstat.core.errors import MethodError
from symstat.core.text.arithmetic import substitute
from symstat.core.text.expression import X
from symstat.core.text.files import write_file
from symstat.model.frame import Frame
from symstat.model.quantity import read_quantity
from symstat.model.reader import build_frame, load_frame
from symstat.model.values import read_settings
from symstat.model.writer import model_text, same_model
from symstat.results.base import Options, Results
from symstat.working.structure import sketch

if TYPE_CHECKING:
    from symstat.api.buckling import Buckling
    from symstat.api.eurocode import Check
    from symstat.api.influence import InfluenceLine


@limits.locked()
def load(path: FileName) -> Model:
    """Read the model file at `path`."""
    return Model._of(load_frame(path))


def check_quantities(model: Model, quantities: Sequence[str]) -> None:
    """Refuse a wrong name before the work of solving."""
    for name in quantities:
        read_quantity(name, model._frame)


def _in_floats(frame: Frame, floats: Choice, asked: bool) -> Results | None:
    """The floating-point solution. Where that fails although nobody asked for it, None."""
    try:
        results = floats.solve(frame)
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


def _joints(order: str | Sequence[str | int], frame: Frame) -> tuple[str, ...]:
    """From a list, from "B,C", or from "BC" where that is no node and each of its letters is one."""
    if isinstance(order, str) and (order in frame.nodes or not set(order) <= frame.nodes.keys()):
        return tuple(filter(None, map(str.strip, order.split(","))))
    return tuple(map(str, order))


def _buckling_advice(frame: Frame) -> str:
    return "Ask for fewer modes." if frame.symbols <= frame.values.keys() else advice(frame)


@limits.locked_methods
class Model:
    """A plane frame, built in code with the model file's own words.

    The `tables` are `nodes` and `members`, and any of `supports`, `loads`, `values`, `assume`, `names`,
    `combinations`, `partial_factors`, `units` and `title`.

    >>> model = Model(
    ...     nodes={"A": [0, 0], "B": ["L", 0]},
    ...     members=[{"nodes": ["A", "B"], "EI": "EI"}],
    ...     supports={"A": "fixed", "B": "roller"},
    ...     loads=[{"member": ["A", "B"], "qy": "-q"}],
    ... )
    >>> model.solve()["M(A,B)"]
    L**2*q/8
    """

    def __init__(self, **tables: object) -> None:
        self._frame = build_frame(**tables)

    @classmethod
    def _of(cls, frame: Frame) -> Model:
        model = cls.__new__(cls)
        model._frame = frame
        return model

    @property
    def title(self) -> str:
        """Empty if the model has none."""
        return self._frame.title

    @property
    def symbols(self) -> dict[str, Symbol]:
        """The model's symbols by name."""
        return {symbol.name: symbol for symbol in sorted(self._frame.symbols, key=str)}

    def set(self, settings: Settings | None = None, /, **named: Value) -> Model:
        """A new model with the symbols in `settings` and `named` replaced, as `--set` does."""
        mapping = read_settings({**(settings or {}), **named}, self._frame.symbols, spelled("set"))
        return Model._of(self._frame.substitute(mapping))

    def save(self, path: FileName) -> None:
        """Write the model to `path`, as a model file from which `load` gives an equal one."""
        write_file(path, model_text(self._frame))

    def solve(
        self,
        method: str = "displacement",
        *,
        case: str | None = None,
        numeric: bool = False,
        symmetry: bool = False,
        quadrature: bool = False,
        tolerance: float | None = None,
        order: str | Sequence[str | int] = (),
        simultaneous: bool = False,
        rotations: bool = False,
        redundants: Quantities = (),
        steps: int | None = None,
        form: str | None = None,
        exact: bool = False,
        axial: str | None = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> Solution:
        """Solve the frame by a `method`, with the options of `symstat solve`.

        `case` is one load case or combination. `numeric` substitutes `[values]` first, `exact` insists on
        exact arithmetic, and `form` is "expanded" or "staged". `symmetry` solves the two halves, and
        `quadrature` integrates numerically where no closed form is found.

        An iteration stops at the `tolerance`, and relaxes the joints in the `order` given, such as "B,C".
        Cross's method relaxes all at once if `simultaneous`, and can iterate on `rotations`. The force method
        takes its `redundants`, and large displacements their load `steps`. Second-order theory keeps the
        `axial` forces of "first-order" if told to. `time_limit` is in s and `memory_limit` in MB.
        """
        frame = self._loaded(case, numeric)
        joints, released = _joints(order, frame), tuple(names(redundants))
        options = Options(
            quadrature, tolerance, joints, simultaneous, rotations, released, steps, axial, exact
        )
        choice, insists = choose(method, options, form, symmetry), bool(exact or form)
        switches = {"numeric": numeric, "quadrature": quadrature, "exact": exact}
        budget = Allowance(time_limit, memory_limit, partial(advice, frame), **switches)
        with budget():
            if choice.method.direct and not insists and needs_floats(frame, numeric):
                floats = Choice(method, SPARSE, halved=symmetry)
                if results := _in_floats(frame, floats, asked=numeric):
                    return Solution(results, floats, insists, budget)
            return Solution(choice.solve(frame), choice, insists, budget)

    def buckle(
        self,
        *,
        modes: int = 3,
        symmetry: bool = False,
        case: str | None = None,
        numeric: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> Buckling:
        """The characteristic equation, and so many critical factors and `modes`, as `symstat buckle` gives.

        With `symmetry` the two halves are analysed. `case`, `numeric`, `time_limit` and `memory_limit` are as
        for `solve`.
        """
        from symstat.api.buckling import Buckling

        frame = self._loaded(case, numeric)
        budget = Allowance(time_limit, memory_limit, partial(_buckling_advice, frame), numeric=numeric)
        return Buckling(frame, modes, budget, symmetry)

    def check(
        self,
        *,
        case: str | None = None,
        numeric: bool = False,
        imperfections: str = "loads",
        plastic: bool = False,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> Check:
        """Check a steel frame by EN 1993-1-1 under one `case` or each combination, as `symstat check` does.

        The `imperfections` are "loads", "geometry" or "mode". `plastic` takes the bows and the limit on
        alpha_cr for plastic analysis. `numeric`, `time_limit` and `memory_limit` are as for `solve`.
        """
        from symstat.api.eurocode import Check
        from symstat.eurocode.check import verify

        budget = Allowance(time_limit, memory_limit)
        with budget():
            return Check(verify(self._loaded(None, numeric), case, imperfections, bool(plastic)), budget)

    def influence(
        self,
        quantity: str,
        path: str | Sequence[str | int],
        *,
        direction: Value = "down",
        set: Settings | None = None,
        case: str | None = None,
        numeric: bool = False,
        quadrature: bool = False,
        axles: Value | Iterable[Value] = (),
        spacing: Value | Iterable[Value] = (),
        uniform: Value | None = None,
        one_way: bool = False,
        permanent: bool = False,
        method: str = "displacement",
        tolerance: float | None = None,
        order: str | Sequence[str | int] = (),
        redundants: Quantities = (),
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> InfluenceLine:
        """The influence line of a `quantity` along a `path` of nodes, as `symstat influence` gives it.

        The unit force's `direction` is "down", "up", "left", "right" or an angle in degrees. `set` replaces
        symbols in the model and in all these arguments. The loads that move are a train of `axles` with
        their `spacing`, which heads both ways unless `one_way`, and a `uniform` load. `permanent` adds the
        model's own. `case`, `numeric`, `quadrature`, `time_limit` and `memory_limit` are as for `solve`.

        The `method` of the working is "displacement", "static", "force" with its `redundants`, or a
        relaxation such as "cross" with its `tolerance` and `order`.
        """
        from symstat.analysis.influence.line import read_direction, read_path
        from symstat.analysis.influence.study import Study
        from symstat.analysis.influence.traffic import read_traffic
        from symstat.api.influence import InfluenceLine
        from symstat.api.influence_methods import LineMethod

        refuse(self._frame, "an influence line", "Solve for each position of the load")
        wanted, numeric = read_quantity(quantity, self._frame), numeric or quadrature
        section = frozenset() if wanted.at is None else wanted.at.free_symbols - {X}
        settings = read_settings(set or {}, self._frame.symbols | section, spelled("set"))
        model = Model._of(self._frame.substitute(settings))
        frame, values = model._loaded(case, numeric), model._frame.values
        known = {**values, **{symbol: value.xreplace(values) for symbol, value in settings.items()}}
        numbers = {symbol: value for symbol, value in known.items() if value.is_number and value.is_finite}
        changes = known if numeric else settings
        wanted = wanted if wanted.at is None else replace(wanted, at=substitute(wanted.at, changes))
        nodes = read_path(path, frame)
        angle = read_direction(direction, replace(model._frame, inherited=frozenset(settings)))
        traffic = read_traffic(axles, spacing, uniform, one_way, permanent, numbers)
        options = Options(
            tolerance=tolerance, order=_joints(order, frame), redundants=tuple(names(redundants))
        )
        switches = {"numeric": numeric, "quadrature": quadrature}
        budget = Allowance(time_limit, memory_limit, partial(advice, frame), **switches)
        with budget():
            study = Study(frame, wanted, nodes, substitute(angle, changes), traffic, quadrature)
            return InfluenceLine(LineMethod(study, method, options), quantity.strip(), known, budget)

    def _loaded(self, case: str | None, numeric: bool) -> Frame:
        return (self._frame.numeric() if numeric else self._frame).under(case)

    def __eq__(self, other: object) -> bool:
        return same_model(self._frame, other._frame) if isinstance(other, Model) else NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset(self._frame.nodes))

    def __repr__(self) -> str:
        frame = self._frame
        return f"<Model {frame.title!r}: {len(frame.nodes)} nodes, {len(frame.members)} members>"

    def _repr_html_(self) -> str:
        from symstat.report.html import fragment

        return fragment([sketch(self._frame)])
