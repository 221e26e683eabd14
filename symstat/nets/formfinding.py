"""Solve a net in the way that suits it: in closed form, in floating point, or by iteration."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np

from symstat.core.algebra import effort
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, LimitError, listing, unless_given
from symstat.core.staging.notation import Notation
from symstat.nets import iteration
from symstat.nets.exact import ClosedForm, StagedForm
from symstat.nets.net import DENSITY, FORCE, CableNet
from symstat.nets.numeric import NetShape, NetSystem
from symstat.nets.quantity import NetQuantity
from symstat.results.naming import MOST_SYMBOLS

MOST_EXACT_NODES = 12  # free nodes of a net of numbers
MOST_SYMBOLIC_NODES = 100
_MOST_WORK = 3_000_000  # products of two terms


@dataclass(frozen=True)
class FoundForm:
    """A solved net: with a `shape` in numbers, `exact`, or both. `closed` is None where it is too big."""

    net: CableNet
    closed: ClosedForm | None
    shape: NetShape | None
    steps: list[iteration.NetStep] = field(default_factory=list)
    tolerance: float | None = None
    notes: tuple[str, ...] = ()
    exact: bool = False

    @cached_property
    def notation(self) -> Notation:
        return Notation(self.net.symbols)

    @cached_property
    def staged(self) -> StagedForm:
        return StagedForm(self.net, self.notation)

    def formula(self, quantity: NetQuantity) -> Formula:
        source = self.closed or (self.staged if self.exact else self.shape)
        assert source is not None
        return source.formula(quantity)

    def shown(self, quantities: Sequence[NetQuantity]) -> list[Formula]:
        """One fraction each if that is short enough to read, or shorter than the stages."""
        if not (self.closed and self.net.symbols):
            return [self.formula(quantity) for quantity in quantities]
        closed = effort.within(_MOST_WORK, lambda: [self.formula(quantity) for quantity in quantities])
        return self.notation.readable(closed, lambda: list(map(self.staged.formula, quantities)))


def find_form(
    net: CableNet, numeric: bool = False, tolerance: float | None = None, steps: int | None = None
) -> FoundForm:
    if tolerance is not None and not 0 < tolerance < float("inf"):
        raise InputError(f"The tolerance must be a positive number, not {tolerance}.")
    if steps is not None and not (isinstance(steps, int) and steps > 0):
        raise InputError(f"The number of steps must be a positive whole number, not {steps}.")
    net = net.numeric() if numeric else net
    net.check()
    with np.errstate(all="ignore"):  # what is not finite is refused where it is met
        if (net.kinds != DENSITY).any():
            return _iterated(net, tolerance, steps or iteration.STEPS)
        numbers, notes = net.symbols <= net.values.keys(), net.notes
        exact = len(net.free) <= (MOST_SYMBOLIC_NODES if net.symbols else 0 if numeric else MOST_EXACT_NODES)
        if not exact and net.symbols:
            too_many = (
                f"A closed form is limited to {MOST_SYMBOLIC_NODES} free nodes; this net has {len(net.free)}."
            )
            if not numbers:
                raise LimitError(f"{too_many} Give numbers in [values] or with --set.")
            net, notes = net.numeric(), (*notes, f"{too_many} It was solved for its [values].")
        system = NetSystem(net) if numbers else None
        shape = system.checked(system.solve(system.sizes)) if system else None
    notes += shape.notes if shape else ()
    few = exact and len(net.symbols) <= MOST_SYMBOLS
    closed = effort.within(_MOST_WORK, partial(ClosedForm, net)) if few else None
    form = FoundForm(net, closed, shape, notes=notes, exact=exact)
    if exact and not closed:
        _ = form.staged  # a net that has no shape is refused here
    return form


def _iterated(net: CableNet, tolerance: float | None, most: int) -> FoundForm:
    notes = list(net.notes)
    if net.symbols:
        notes.append("Targets have no closed form, so the net was solved for its [values].")
    if not (net.loads[net.free].any() or net.elastic.any() or np.isin(net.kinds, (DENSITY, FORCE)).any()):
        notes.append(
            "Lengths alone do not fix the prestress: any multiple of these forces is in equilibrium."
        )
    net = net.numeric()
    shape, steps = iteration.iterate(NetSystem(net), tolerance, most)
    return FoundForm(net, None, shape, steps, tolerance, (*notes, *shape.notes))


def advice(net: CableNet) -> str:
    """What to do when the budget is spent."""
    if (net.kinds != DENSITY).any():
        return "A larger --tolerance takes fewer steps."
    symbols = listing(sorted(net.symbols, key=str))
    numeric = unless_given("numeric", " and use --numeric")
    return f"Fix some symbols with --set ({symbols}), or give [values]{numeric}." if symbols else ""
