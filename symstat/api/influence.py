"""`InfluenceLine`: a quantity of a frame as a function of where a unit force stands."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from sympy import Dummy, Expr, Symbol

from symstat.analysis.influence import figures
from symstat.analysis.influence import working as shown
from symstat.analysis.influence.envelope import Bounds
from symstat.analysis.influence.traffic import Worst
from symstat.api import result
from symstat.api.influence_methods import LineMethod
from symstat.api.quantities import Compilable, written
from symstat.api.result import Allowance, FileName, Quantities, Value, budgeted
from symstat.assembly.rounding import snapped
from symstat.core.algebra.formula import Formula
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.quadrature import integrated
from symstat.core.errors import InputError, MethodError, OrderError, listing
from symstat.core.staging.stages import written_out
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item, Place
from symstat.core.text.expression import X, parse
from symstat.core.text.plain import plain
from symstat.model.values import read_settings
from symstat.working.steps import Derivation, Heading, Step

if TYPE_CHECKING:
    from symstat.api.sources import KernelSource
    from symstat.kernels.kernel import Kernel


class InfluencePiece(NamedTuple):
    """A smooth part of the line on member i-j. `start`, `end` and the x in `expr` are measured from i."""

    i: str
    j: str
    start: Expr
    end: Expr
    expr: Expr


@budgeted
class InfluenceLine(Compilable):
    """Made by `Model.influence`.

    >>> import symstat
    >>> beam = symstat.Model(
    ...     nodes={"A": [0, 0], "B": ["L", 0]},
    ...     members=[{"nodes": ["A", "B"], "EI": "EI"}],
    ...     supports={"A": "fixed", "B": "roller"},
    ... )
    >>> beam.influence("Ry(B)", ["A", "B"]).expr
    x**2*(3*L - x)/(2*L**3)
    """

    def __init__(
        self, method: LineMethod, name: str, known: Mapping[Symbol, Expr], budget: Allowance
    ) -> None:
        """`known` has the settings and the `[values]`, which a position may use."""
        self._method, self._study, self._frame, self._budget = (
            method,
            method.study,
            method.study.frame,
            budget,
        )
        self._name, self._known = name, known

    def _formula(self, name: str) -> Formula:
        if name not in ("eta", "effect"):
            raise InputError(f"An influence line has the quantities eta and effect, not '{name}'.")
        return self._study.line.formula if name == "eta" else self._study.effect.formula

    def _combination(self, text: str) -> tuple[Expr, dict[Dummy, Formula]]:
        """An expression of `eta` and `effect`, with a dummy standing for each."""
        expr = parse(text)
        dummies = {s: Dummy(s.name) for s in expr.free_symbols if s.name in ("eta", "effect")}
        return expr.xreplace(dummies), {dummy: self._formula(dummy.name) for dummy in dummies.values()}

    @property
    def expr(self) -> Expr:
        """The whole line, with x the force's distance along the path."""
        return written_out(self._formula("eta").expr)

    @property
    def pieces(self) -> list[InfluencePiece]:
        """The line member by member."""
        write = self._study.line.written
        return [
            InfluencePiece(s.i, s.j, factored(s.start), factored(s.end), written_out(write(s.function)))
            for s in self._study.line.stretches
        ]

    @property
    def effect(self) -> Expr:
        """The quantity under the model's loads, found through the line."""
        return written_out(self._formula("effect").expr)

    @property
    def notes(self) -> list[str]:
        """What must be known about these results."""
        return list(self._study.line.release.notes)

    def value(self, x: Value, /, **values: Value) -> float | None:
        """The ordinate at `x` along the path, for `[values]` and `values`; None while a symbol has none."""
        given = read_settings({**values, X.name: x}, self._frame.symbols | {X}, "values")
        numbers = {**self._frame.values, **given}
        numbers[X], line = numbers[X].xreplace(numbers), self._study.line
        length = line.field.evaluate(line.borders[-1], numbers)
        if numbers[X].is_number and length.is_number and length.is_positive:
            numbers[X] = snapped(line.field(numbers[X]), line.field(length)).expr()
        formula, numbers = self._formula("eta"), {s: n for s, n in numbers.items() if n.is_number}
        if not line.release.state.exact:
            formula = replace(formula, expr=integrated(formula.expr.xreplace(numbers)))
        return formula.value(numbers)

    def worst(self) -> tuple[Worst, Worst]:
        """The least and the greatest value under the moving loads, with their positions."""
        return self._study.worst

    def envelope(self) -> list[Bounds]:
        """The least and the greatest section force or deflection, at sections all along the path."""
        return list(self._study.envelope)

    def kernel(
        self,
        quantities: Quantities = "eta",
        *,
        backend: str = "numpy",
        digits: int | None = None,
        gaps: bool = False,
        time_limit: float | None = None,
    ) -> Kernel:
        """Compile `quantities`, which are "eta", "effect" or expressions of them, for arrays of designs.

        `backend`, `digits`, `gaps` and `time_limit` are as for `symstat.kernel`.
        """
        return super().kernel(quantities, backend=backend, digits=digits, gaps=gaps, time_limit=time_limit)

    def save(self, path: FileName, *, envelope: bool = False) -> None:
        """Draw the line, or the `envelope`, to `path`, as .pdf, .svg or .png."""
        from symstat.report.drawing import save

        study = self._study
        with self._budget():
            if envelope:
                plot = figures.envelope_plot(study)
            else:
                plot = figures.line_plot(study, figures.drawing_numbers(study))
        save(plot, path)

    def report(self, path: FileName, *, envelope: bool = False) -> None:
        """Write the working, and any `envelope`, to `path`, as .tex, .pdf or .html."""
        result.write(path, lambda: self._derivation(envelope))

    def to_dict(self, *, at: Value | Iterable[Value] = (), envelope: bool = False) -> dict[str, Any]:
        """What `symstat influence --json` prints, with the ordinates `at` positions and any `envelope`."""
        study, line, notes, ordinates = self._study, self._study.line, self.notes, self._ordinates(at)
        exprs = [line.formula.expr, *(line.written(s.function) for s in line.stretches)]
        pairs: list[tuple[Expr, float | None]] = [(expr, None) for expr in exprs]
        try:
            pairs.append((study.effect.formula.expr, study.effect.formula.value(self._frame.values)))
        except (OrderError, MethodError) as error:
            notes.append(f"The model's loads were not evaluated. {error}")
        entries, where = written([expr for expr, _ in pairs], pairs, line.release.solution.notation)
        effect = entries.pop() if len(entries) > len(exprs) else None
        whole, *pieces = ({key: entry[key] for key in ("expr", "latex", "short")} for entry in entries)
        content = {"quantity": self._name, "path": line.path, **whole}
        content["pieces"] = [
            {"member": [s.i, s.j], "from": plain(factored(s.start)), "to": plain(factored(s.end)), **piece}
            for s, piece in zip(line.stretches, pieces, strict=True)
        ]
        content |= {"ordinates": ordinates, "effect": effect, "where": where}
        if study.traffic.moves:
            content["worst"] = {"min": study.worst[0]._asdict(), "max": study.worst[1]._asdict()}
        if envelope:
            content["envelope"] = [bounds._asdict() | vars(bounds) for bounds in study.envelope]
        return result.json_data(content | {"method": self._method.name, "notes": notes})

    def to_text(
        self, *, at: Value | Iterable[Value] = (), envelope: bool = False, working: bool = False
    ) -> str:
        """What `symstat influence` prints, with ordinates `at` positions, any `envelope` and `working`."""
        study, ordinates = self._study, self._ordinates(at)
        steps: list[Step] = [Heading(study.frame.title)] if study.frame.title else []
        steps += [*(self._method.working() if working else self._method.summary()), *shown.line_steps(study)]
        steps += [shown.ordinates_table(ordinates)] if ordinates else []
        steps += shown.effect_steps(study, working) if study.frame.loads else []
        steps += shown.worst_steps(study) if study.traffic.moves else ()
        steps += [shown.envelope_table(study)] if envelope else []
        return result.terminal_text(steps)

    def _ordinates(self, at: Value | Iterable[Value]) -> dict[str, float]:
        ordinates, option = {}, result.spelled("at")
        for given in at if isinstance(at, Iterable) and not isinstance(at, str) else [at]:
            position = substitute(Item(given, Place(option)).expr(), self._known)
            if (value := self.value(position)) is None:
                missing = sorted({*self._study.missing, *map(str, position.free_symbols)})
                raise InputError(f"{option} {given}: an ordinate needs a number for {listing(missing)}.")
            ordinates[str(given).strip()] = value
        return ordinates

    def _derivation(self, envelope: bool = False) -> Derivation:
        working = self._method.working(figures.drawing_numbers(self._study))
        return shown.document(self._study, working, envelope)

    def _glance(self) -> list[Step]:
        return shown.glance(self._study)

    def _source(self, precise: bool) -> KernelSource:
        from symstat.api.sources import of_formulas

        return replace(of_formulas(self._frame, self._combination, self._derivation, "eta"), usual=["eta"])

    def __repr__(self) -> str:
        return f"<InfluenceLine of {self._study.quantity} along {', '.join(self._study.line.path)}>"
