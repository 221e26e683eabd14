"""`Solution`: the results of a frame by quantity, and what can be made of them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from sympy import Expr, Float, S, Symbol
from sympy.core.function import AppliedUndef

from symstat.analysis.linear.exact import Exact
from symstat.analysis.linear.report import document, glance
from symstat.api.methods import Choice
from symstat.api.quantities import Indexed, names, written
from symstat.api.result import Allowance, Quantities, Value, budgeted, json_data, terminal_text
from symstat.core.algebra.formula import Formula
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.text.expression import X
from symstat.model.quantity import ALONG, LATERAL_ALONG, Quantity, read_quantity
from symstat.model.spaces import SPACE
from symstat.model.values import read_settings
from symstat.results import overall
from symstat.results.base import Results
from symstat.results.extremes import Extreme
from symstat.working.results import Peaks, closed_forms, extremes_table, short_forms, valued
from symstat.working.steps import Derivation, Heading, Step, text

if TYPE_CHECKING:
    from symstat.api.sources import KernelSource


class ShortForms(NamedTuple):
    """Each result in the model's symbols and the names of `where`, whose definitions are in order."""

    results: dict[str, Expr]
    where: dict[Symbol, Expr]


@budgeted
class Solution(Indexed):
    """Made by `Model.solve`. `solution["M(B,A)"]` is a SymPy expression; iterating gives the usual names."""

    def __init__(self, results: Results, choice: Choice, exact: bool, budget: Allowance) -> None:
        self._whole, self._results, self._frame = results, results.first, results.frame
        self._choice, self._exact, self._budget = choice, exact, budget
        self._factor_notes: list[str] = []
        self._own_notes: dict[str, Sequence[str]] = {}

    def _formula(self, quantity: str | Quantity, numeric: bool = False) -> Formula:
        """With `numeric` it is wanted for its values alone, so any form will do."""
        wanted = read_quantity(quantity, self._frame) if isinstance(quantity, str) else quantity
        if wanted.kind == "factor":
            from symstat.analysis.buckling.factor import lowest_factor

            factor = lowest_factor(self._frame)
            self._factor_notes = [factor.note] if factor.note else []
            return factor
        if self._frame.flat and wanted.leaves_plane:
            return Formula(str(wanted), S.Zero)
        read = self._whole.at_hand if numeric else self._whole.formula
        return self._noted(overall.formula(self._whole, wanted, read)) if wanted.is_overall else read(wanted)

    def _noted(self, found: overall.NotedFormula) -> Formula:
        self._own_notes[found.name] = found.notes
        return found

    def _brief(self, quantity: Quantity) -> Formula:
        whole = self._whole
        if isinstance(whole, Exact) and whole.exact and not whole.form:
            return self._noted(overall.brief(whole, quantity, lambda part: whole.staged.formula(part)))
        return self._noted(overall.brief(whole, quantity, None))

    def _values(self, given: Mapping[str, Value], formula: Formula | None = None) -> dict[Symbol, Expr]:
        symbols = self._frame.symbols | (formula.expr.free_symbols if formula else set())
        return {**self._frame.values, **read_settings(given, symbols, "values")}

    def short(self, quantities: Quantities = ()) -> ShortForms:
        """The `quantities`, or else all the usual ones, as the terminal and the reports show them."""
        wanted = [quantities] if isinstance(quantities, str) else list(quantities)
        pairs = valued(self._shown(wanted), self._frame.values)
        short = short_forms(pairs, self._whole.notation, self._exact)
        plain = {name: Symbol(name.name) for name in short.where}
        results = zip(wanted or self, short.exprs, strict=True)
        where = {plain[name]: expr.xreplace(plain) for name, expr in short.where.items()}
        return ShortForms({name: expr.xreplace(plain) for name, expr in results}, where)

    def _shown(self, quantities: Quantities) -> list[Formula]:
        """The named quantities, or else the usual ones, in the form in which they are best read together."""
        wanted = [read_quantity(name, self._frame) for name in names(quantities)] or self._whole.quantities
        flat = self._frame.flat
        apart = {q for q in wanted if q.kind == "factor" or q.is_overall or flat and q.leaves_plane}
        shown = iter(self._whole.shown([quantity for quantity in wanted if quantity not in apart]))
        return [self._stated(q, brief=True) if q in apart else next(shown) for q in wanted]

    def _stated(self, quantity: str | Quantity, numeric: bool = False, brief: bool = False) -> Formula:
        """What has no closed form is its number. With `brief` it is in the form that is best read."""
        wanted = read_quantity(quantity, self._frame) if isinstance(quantity, str) else quantity
        try:
            if brief and wanted.is_overall and not (self._frame.flat and wanted.leaves_plane):
                return self._brief(wanted)
            formula = self._formula(wanted, numeric)
        except NoClosedForm:
            if not wanted.is_overall or (value := self.value(str(wanted))) is None:
                raise
            self._own_notes[str(wanted)] = [f"{wanted} has no closed form. It is the number for [values]."]
            return Formula(str(wanted), Float(value, 15))
        if not isinstance(formula.expr, AppliedUndef):
            return formula
        value = formula.value(self._frame.values)
        if value is None:
            raise MethodError(
                "The factor has no closed form. Give [values], or see its equation with symstat buckle."
            )
        return Formula(formula.name, Float(value, 15))

    def __iter__(self) -> Iterator[str]:
        return map(str, self._whole.quantities)

    @property
    def notes(self) -> list[str]:
        """What must be known about these results, such as a limit that was taken."""
        return [*self._whole.notes, *self._factor_notes, *chain(*self._own_notes.values())]

    def value(self, quantity: str, /, **values: Value) -> float | None:
        """The `quantity` at the model's `[values]` and the `values` here, or None while a symbol has none."""
        wanted = read_quantity(quantity, self._frame)
        if wanted.is_overall and not (self._frame.flat and wanted.leaves_plane):
            return overall.number(self._whole, wanted, self._values(values))
        formula = self._formula(wanted, numeric=True)
        return formula.value(self._values(values, formula))

    def extremes(self, kind: str, i: str | int, j: str | int, /, **values: Value) -> tuple[Extreme, Extreme]:
        """The least and the greatest value on the member from `i` to `j`, each with its distance from i.

        The `kind` is "moment", "shear", "axial" or "deflection", and in space also "moment_y", "shear_z",
        "torsion" or "deflection_z". `values` are as for `value`.
        """
        if kind not in self._kinds:
            raise InputError(f"Extremes are found for {listing(self._kinds)}, not for '{kind}'.")
        return overall.bounds(self._whole, kind, (str(i), str(j)), self._values(values))

    @property
    def _kinds(self) -> tuple[str, ...]:
        return ALONG + LATERAL_ALONG if self._frame.space is SPACE else ALONG

    def to_dict(self, quantities: Quantities = (), *, extremes: bool = False) -> dict[str, Any]:
        """What `symstat solve --json` prints: the `quantities` or the usual ones, and any `extremes`."""
        asked = names(quantities)
        wanted, peaks = asked or list(self), self._peaks(asked, extremes)
        pairs = valued(self._shown(wanted), self._frame.values)
        exprs = [self._stated(name).expr for name in wanted]
        entries, where = written(exprs, pairs, self._whole.notation, self._exact)
        content: dict[str, object] = {"results": dict(zip(wanted, entries, strict=True)), "where": where}
        content |= {"method": self._choice.name, "exact": self._whole.exact, "notes": self.notes}
        if peaks:
            content["extremes"] = {
                f"{kind}({i},{j},x)": {"min": least._asdict(), "max": greatest._asdict()}
                for (kind, (i, j)), (least, greatest) in peaks.items()
            }
        return json_data(content | self._whole.details())

    def to_text(self, quantities: Quantities = (), *, extremes: bool = False, working: bool = False) -> str:
        """What `symstat solve` prints: the `quantities` or the usual ones, any `extremes` and `working`."""
        frame, asked = self._frame, names(quantities)
        peaks = self._peaks(asked, extremes)
        steps: list[Step] = [Heading(frame.title)] if frame.title and not asked else []
        steps += self._steps("working" if working else "summary", asked)
        steps += closed_forms(self._shown(asked), frame, self._whole.notation, exact=self._exact)
        steps += [extremes_table(peaks, frame)] if peaks else []
        steps += self._choice.difference(self._whole)
        return terminal_text([*steps, *(text("Note: ", note) for note in self.notes)])

    def _peaks(self, asked: Sequence[str], every: bool) -> Peaks:
        """The extremes on `every` member, or else of the functions asked for, if there are numbers.

        Forces often need no stiffness. A deflection that lacks one is then left out, with a note.
        """
        frame, results = self._frame, self._whole
        wanted = [read_quantity(name, frame) for name in asked]
        members = [m.nodes for m in frame.members] if every else [q.nodes for q in wanted if q.at == X]
        lacking = {
            (kind, nodes): overall.lacking(results, kind, nodes, frame.values)
            for nodes in dict.fromkeys(members)
            for kind in self._kinds
            if (every or Quantity(kind, nodes, X) in wanted) and results.has_finite(kind)
        }
        if every and (missing := set().union(*lacking.values())):
            forces = (symbols for (kind, _), symbols in lacking.items() if not kind.startswith("deflection"))
            overall.require(set().union(*forces))
            note = f"The extremes of deflection need a number for {listing(sorted(missing, key=str))}."
            self._own_notes["extremes"] = [note]
        return {key: self.extremes(key[0], *key[1]) for key, symbols in lacking.items() if not symbols}

    def _steps(self, part: Literal["working", "summary"], asked: Sequence[str] = ()) -> list[Step]:
        return self._choice.steps(self._whole, part, [read_quantity(name, self._frame) for name in asked])

    def _derivation(self, quantities: Quantities = ()) -> Derivation:
        asked = self._shown(wanted) if (wanted := names(quantities)) else []
        working, difference = self._steps("working", wanted), self._choice.difference(self._whole)
        return document(self._whole, self._choice.method.title, working, difference, asked, self._exact)

    def _glance(self) -> list[Step]:
        return glance(self._whole)

    def _source(self, precise: bool, settings: Mapping[Symbol, Expr] | None = None) -> KernelSource:
        from symstat.api.sources import of_frame

        solved = partial(self._formula, numeric=True)
        return of_frame(self._frame, solved, self._derivation, settings or {}, precise)

    def __repr__(self) -> str:
        return f"<Solution of {self._frame.title!r}: {self._choice.method.title}>"
