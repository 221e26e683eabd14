"""What the results that have quantities share: kernels, indexing by name, and closed forms in JSON."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from sympy import Expr, Symbol

from symstat.api.result import FileName, Quantities, Result, budgeted, write
from symstat.core import limits
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, LimitError, SymstatError
from symstat.core.staging.notation import Notation
from symstat.core.staging.stages import written_out
from symstat.core.text.plain import plain
from symstat.report.mathematics import latex
from symstat.report.standalone import standalone
from symstat.working.results import short_forms
from symstat.working.steps import Derivation

if TYPE_CHECKING:
    from symstat.api.sources import KernelSource
    from symstat.kernels.kernel import Kernel


@budgeted
class Compilable(Result):
    """A result of which kernels, sweeps, charts and code can be made."""

    @abstractmethod
    def _source(self, precise: bool) -> KernelSource:
        """`precise` asks for a critical factor that has no rounded number in it."""

    def kernel(
        self,
        quantities: Quantities,
        *,
        backend: str = "numpy",
        digits: int | None = None,
        gaps: bool = False,
        time_limit: float | None = None,
    ) -> Kernel:
        """Compile `quantities` for arrays of designs. One gives an array, a list of them a tuple.

        `backend`, `digits`, `gaps` and `time_limit` are as for `symstat.kernel`.
        """
        from symstat.kernels.kernel import Kernel

        with limits.budget(time_limit):
            subject = self._source(backend == "mpmath").subject(quantities)
        return Kernel(subject, isinstance(quantities, str | None), backend, digits, gaps, time_limit)


@budgeted
class Indexed(Compilable):
    """The solution of a frame or a net, which is indexed by the names of quantities."""

    @abstractmethod
    def _stated(self, quantity: str, numeric: bool = False) -> Formula:
        """The formula as it is shown. With `numeric` any form will do."""

    @abstractmethod
    def _derivation(self, quantities: Quantities = ()) -> Derivation: ...

    @abstractmethod
    def __iter__(self) -> Iterator[str]: ...

    def __getitem__(self, quantity: str) -> Expr:
        return written_out(self._stated(_name(quantity)).expr)

    def __contains__(self, quantity: object) -> bool:
        try:
            return isinstance(quantity, str) and self._stated(quantity, numeric=True) is not None
        except LimitError:
            raise
        except SymstatError:
            return False

    def report(self, path: FileName, quantities: Quantities = ()) -> None:
        """Write the working to `path`, as .tex, .pdf or .html. `quantities` are shown besides the usual."""
        write(path, lambda: self._derivation(quantities))


def names(quantities: Quantities) -> list[str]:
    """The names of quantities, of which one alone needs no list."""
    if isinstance(quantities, str | None):
        return [quantities.strip()] if quantities else []
    return [_name(name) for name in (quantities if isinstance(quantities, Iterable) else [quantities])]


def _name(quantity: object) -> str:
    if not isinstance(quantity, str):
        raise InputError(f"Expected the name of a quantity in quotes, found {quantity!r:.80}.")
    return quantity.strip()


def written(
    exprs: Sequence[Expr], shown: Sequence[tuple[Expr, float | None]], notation: Notation, exact: bool = False
) -> tuple[list[dict[str, object]], list[dict[str, str]]]:
    """An entry for each expression, and those of `where`. `shown` has each as shown, with its value."""
    short = short_forms(shown, notation, exact)
    forms = zip(standalone(exprs, notation), shown, short.exprs, strict=True)
    entries: list[dict[str, object]] = [
        {"expr": text, "latex": source, "value": value, "short": plain(brief)}
        for (text, source), (_, value), brief in forms
    ]
    return entries, definitions(short.where)


def definitions(where: Mapping[Symbol, Expr]) -> list[dict[str, str]]:
    return [{"name": name.name, "expr": plain(expr), "latex": latex(expr)} for name, expr in where.items()]
