"""What every method is given and what it returns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from sympy import Expr, Symbol

from symstat.assembly import messages
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InfiniteError
from symstat.core.staging.notation import Notation
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity, standard_quantities
from symstat.results import naming


@dataclass(frozen=True)
class Options:
    """The choices of `solve`. `api.methods` says which method takes which."""

    quadrature: bool = False
    tolerance: float | None = None
    order: tuple[str, ...] = ()  # the joints in the order of their relaxation
    simultaneous: bool = False  # relax all joints at once
    rotations: bool = False  # iterate on rotations, in Čališev's form
    redundants: tuple[str, ...] = ()  # quantities, such as "Rm(A)"
    steps: int | None = None  # load steps
    axial: str | None = None  # "first-order": second-order theory keeps the axial forces of first order
    exact: bool = False  # closed forms are insisted on. Every method takes it


class Piece(NamedTuple):
    """A smooth stretch of a function along a member: `expr` holds x and no other symbol."""

    start: float
    end: float
    expr: Expr


class Results(ABC):
    """A solved frame."""

    frame: Frame
    notes: Sequence[str] = ()
    """What the user must be told about these results, a sentence each."""
    exact: bool = True
    """False where the results are floating-point numbers."""
    infinite: Sequence[Quantity] = ()
    """The movements of pointed tips that have no finite value."""

    @property
    def quantities(self) -> list[Quantity]:
        """The standard quantities that are finite."""
        return [quantity for quantity in standard_quantities(self.frame) if quantity not in self.infinite]

    def remark(self, note: str) -> None:
        self.notes = [*self.notes, note]

    def require_finite(self, quantity: Quantity) -> None:
        if quantity in self.infinite:
            raise InfiniteError(messages.infinite(quantity))

    def has_finite(self, kind: str) -> bool:
        """Whether the functions of this kind are finite along every member."""
        return kind != "deflection" or all(quantity.kind == "rot" for quantity in self.infinite)

    @abstractmethod
    def formula(self, quantity: Quantity) -> Formula:
        """The closed form of a quantity, or its number."""

    def at_hand(self, quantity: Quantity) -> Formula:
        """The formula in a form that costs little to make, for work in numbers."""
        return self.formula(quantity)

    def shown(self, quantities: Sequence[Quantity]) -> list[Formula]:
        """The formulas in the form in which they are best read together."""
        return [self.formula(quantity) for quantity in quantities]

    @cached_property
    def notation(self) -> Notation:
        return naming.notation(self.frame)

    @cached_property
    def whole(self) -> Results:
        """The results that these are one form of."""
        return self

    @cached_property
    def first(self) -> Results:
        """The form in which the frame was solved first."""
        return self

    @property
    def worked(self) -> Results:
        """What the method's working is written from."""
        return self

    @abstractmethod
    def pieces(self, kind: str, member: int, values: Mapping[Symbol, Expr]) -> list[Piece]:
        """The moment, shear, axial or deflection along a member, with numbers for all symbols."""

    def details(self) -> dict[str, Any]:
        """What the method adds to the JSON output, such as its number of rounds."""
        return {}
