"""`Solution`: the results of a frame by quantity, and what can be made of them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

from sympy import Expr, Float, Symbol
from sympy.core.function import AppliedUndef

from symstat.analysis.linear.staged import StagedState
from symstat.api.methods import METHODS, Method
from symstat.assembly.sizing import advice
from symstat.core import errors, limits
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InfiniteError, InputError, MethodError, listing
from symstat.core.staging.stages import written_out
from symstat.model.quantity import ALONG, Quantity, read_quantity
from symstat.model.values import read_settings
from symstat.results.base import Options, Results
from symstat.results.extremes import Extreme, extremes
from symstat.working.results import difference, short_forms, valued, with_lengths

if TYPE_CHECKING:
    from symstat.kernels.kernel import Kernel
    from symstat.working.steps import Derivation, Step


class ShortForms(NamedTuple):
    """Each result in the model's symbols and the names of `where`, whose definitions are in order."""

    results: dict[str, Expr]
    where: dict[Symbol, Expr]


@limits.locked_methods
class Solution:
    """Made by `Model.solve`. `solution["M(B,A)"]` is a SymPy expression; iterating gives the usual names."""

    def __init__(
        self,
        results: Results,
        method: Method,
        halved: bool,
        budget: tuple[float | None, float | None],
        exact: bool = False,
    ) -> None:
        self._whole, self._frame, self._method = results, results.frame, method
        self._results = results.first
        self._halved, self._limits, self._exact = halved, budget, exact
        self._switches = errors.switches.get()
        self._factor_notes: list[str] = []

    def _advice(self) -> str:
        return advice(self._frame)

    @contextmanager
    def _budget(self) -> Iterator[None]:
        with errors.given(*self._switches), limits.budget(*self._limits, self._advice):
            yield

    def _formula(self, quantity: str | Quantity, numeric: bool = False) -> Formula:
        """With `numeric` it is wanted for its values alone, so any form will do."""
        wanted = read_quantity(quantity, self._frame) if isinstance(quantity, str) else quantity
        with self._budget():
            if wanted.kind == "factor":
                from symstat.analysis.buckling.factor import lowest_factor

                factor = lowest_factor(self._frame)
                self._factor_notes = [factor.note] if factor.note else []
                return factor
            return (self._whole.at_hand if numeric else self._whole.formula)(wanted)

    def _values(self, given: Mapping[str, Any], formula: Formula | None = None) -> dict[Symbol, Expr]:
        symbols = self._frame.symbols | (formula.expr.free_symbols if formula else set())
        return {**self._frame.values, **read_settings(given, symbols, "values")}

    def __getitem__(self, quantity: str) -> Expr:
        expr = self._stated(quantity).expr
        with self._budget():
            return written_out(expr)

    def short(self, quantities: str | Sequence[str] = ()) -> ShortForms:
        """The quantities, or else all the usual ones, as the terminal and the reports show them."""
        names = [quantities] if isinstance(quantities, str) else list(quantities)
        with self._budget():
            pairs = valued(self._shown(names), self._frame.values)
            short = short_forms(pairs, self._whole.notation, self._exact)
        plain = {name: Symbol(name.name) for name in short.where}
        results = zip(names or self, short.exprs, strict=True)
        return ShortForms(
            {name: expr.xreplace(plain) for name, expr in results},
            {plain[name]: expr.xreplace(plain) for name, expr in short.where.items()},
        )

    def _shown(self, names: Sequence[str]) -> list[Formula]:
        """The named quantities, or else the usual ones, in the form in which they are best read together."""
        wanted = [read_quantity(name, self._frame) for name in names] or self._whole.quantities
        with self._budget():
            shown = iter(self._whole.shown([quantity for quantity in wanted if quantity.kind != "factor"]))
            return [self._stated(q) if q.kind == "factor" else next(shown) for q in wanted]

    def _stated(self, quantity: str | Quantity) -> Formula:
        """The formula as it is shown. A critical factor without a closed form is its number."""
        formula = self._formula(quantity)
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
        return [*self._whole.notes, *self._factor_notes]

    def value(self, quantity: str, /, **values: Any) -> float | None:
        """The number for `[values]` and the values given here, or None while a symbol has none."""
        formula = self._formula(quantity, numeric=True)
        with self._budget():
            return formula.value(self._values(values, formula))

    def extremes(self, kind: str, i: str | int, j: str | int, /, **values: Any) -> tuple[Extreme, Extreme]:
        """The least and greatest moment, shear, axial or deflection: each (value, distance from i)."""
        if kind not in ALONG:
            raise InputError(f"Extremes are found for {listing(ALONG)}, not for '{kind}'.")
        numbers = self._values(values)
        if missing := sorted(self._frame.symbols - numbers.keys(), key=str):
            raise InputError(f"Extremes need a number for {listing(missing)}.")
        index, reverse = self._frame.find_member(str(i), str(j))
        self._formula(Quantity("M", (str(i), str(j))), numeric=True).value(numbers)  # refuses singular values
        if not self._whole.has_finite(kind) and {str(i), str(j)} & {q.nodes[0] for q in self._whole.infinite}:
            raise InfiniteError(
                f"The deflection of member {i}-{j} has no extremes: its tip moves infinitely far."
            )
        pieces = self._whole.pieces(kind, index, numbers)
        least, greatest = (e._replace(at=pieces[-1].end - e.at) if reverse else e for e in extremes(pieces))
        return least, greatest

    def kernel(self, quantities: str | Sequence[str], **options: Any) -> Kernel:
        """Compile quantities for arrays of designs. The options are those of `symstat.kernel`."""
        from symstat.api.design import kernel

        return kernel(self, quantities, **options)

    def report(self, path: str | os.PathLike[str], quantities: Sequence[str] = ()) -> None:
        """Write the working as .tex, .pdf or .html. `quantities` are shown besides the usual ones."""
        from symstat.report.writer import check_target, write_report

        check_target(path)
        write_report(self._derivation(quantities), path)

    def _steps(self, part: str) -> list[Step]:
        """The method's "working" or its "summary"."""
        with self._budget():
            results = self._whole
            if part == "summary" and not self._halved and not hasattr(self._method.builder, part):
                return []
            worked = results.worked
            if isinstance(worked, StagedState):
                staged = import_module(f"{type(worked).__module__}_working")
                return list(getattr(staged, part, lambda results: [])(worked))
            build: Any = getattr(self._method.builder, part, lambda results: [])
            if not self._halved:
                return with_lengths(build(worked), results.notation)
            from symstat.methods.symmetry import working as symmetry

            return with_lengths(getattr(symmetry, part)(worked, build), results.notation)

    def _difference(self) -> list[Step]:
        """How a hand method's results differ from the exact solution."""
        if not self._method.by_hand:
            return []
        quadrature = getattr(getattr(self._whole.worked, "structure", None), "quadrature", False)
        with self._budget():
            frame = self._frame if self._whole.exact else self._frame.numeric()
            return difference(self._whole, METHODS["displacement"].solve_in_form(frame, Options(quadrature)))

    def _derivation(self, quantities: Sequence[str] = ()) -> Derivation:
        from symstat.analysis.linear.report import document

        with self._budget():
            asked = self._shown(quantities) if quantities else []
            return document(
                self._whole,
                self._method.title,
                self._steps("working"),
                self._difference(),
                asked,
                self._exact,
            )

    def __repr__(self) -> str:
        return f"<Solution of {self._frame.title!r}: {self._method.title}>"

    def _repr_html_(self) -> str:
        from symstat.analysis.linear.report import glance
        from symstat.report.html import fragment

        with self._budget():
            return fragment(glance(self._whole))
