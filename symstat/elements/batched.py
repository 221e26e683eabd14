"""The member law of `beam`, derived once in symbols and evaluated for whole arrays of members.

A kernel is derived for each kind of prismatic member (what is rigid, hinged or sprung) and each load effect.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np
from sympy import Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Poly, Rat
from symstat.core.numerics.arrays import Array
from symstat.core.text.expression import X
from symstat.elements.beam import BASIC, Loading, MemberLaw
from symstat.model.loads import Action

Kernel = Callable[[Mapping[str, Array]], Array]
"""From an array for each symbol's name to a row of results for each member or load."""
Kind = tuple[bool | None, ...]
"""For each of `FLEXIBILITIES`: True where there is one, False where rigid, None for a hinge."""

FLEXIBILITIES = ("bending", "stretching", "shearing", "joint_i", "joint_j")


def stiffness_entries(law: MemberLaw) -> list[Rat]:
    """Nine entries of the basic stiffness, then nine of the constraints, padded with rows of zeros."""
    forms = [*(law.stiffness[b] for b in BASIC), *law.constraints, *[Linear()] * (3 - len(law.constraints))]
    return [form.get(b, law.length.field.zero) for form in forms for b in BASIC]


def load_entries(law: MemberLaw) -> list[Rat]:
    """What the loads do to the basic member: its three deformations, then N and V at i, and V at j."""
    (N_i, V_i), (_, V_j) = law.from_loads
    return [*law.loaded.deformation, N_i, V_i, V_j]


@cache
def stiffness_kernel(kind: Kind) -> Kernel:
    return _compile(stiffness_entries(_prismatic(_field(), kind)))


@cache
def twin_kernel() -> Kernel:
    """The flexibility of a member with unit EA and EI."""
    twin = _prismatic(_field(), (True,) * 5).twin()
    return _compile([entry for state in twin.units for entry in state.deformation])


def load_effects(action: Action[Array], length: Array, flexibility: Array) -> Array:
    """A row of `load_entries` for each member, given its length and its 1/EI, 1/EA and 1/GAs."""
    effect, start, end, first, last = action
    values = dict(
        zip(FLEXIBILITIES, flexibility.T, strict=False), L=length, first=first, last=last, start=start
    )
    if end is None:
        return _load_kernel(effect, "point")(values)
    whole = not start.any() and (end == length).all()
    return _load_kernel(effect, "whole" if whole else "part")(values | {"extent": end - start})


@cache
def _load_kernel(effect: str, reach: str) -> Kernel:
    names = ("L", "start", "extent", "first", "last")
    field = _field(*names[1:])
    L, start, extent, first, last = (field(Symbol(name)) for name in names)
    start, end = {"point": (start, None), "whole": (field.zero, L), "part": (start, start + extent)}[reach]
    loading = Loading.of(Action(effect, start, end, first, last), L)
    return _compile(load_entries(_prismatic(field, (True,) * 5, loading)))


def _field(*names: str) -> Field:
    return Field([X, *map(Symbol, ("L", *FLEXIBILITIES, *names))])


def _prismatic(field: Field, kind: Kind, loading: Loading | None = None) -> MemberLaw:
    sizes = [field(Symbol(name)) * int(bool(has)) for name, has in zip(FLEXIBILITIES, kind, strict=True)]
    i, j = (None if has is None else size for has, size in zip(kind[3:], sizes[3:], strict=True))
    return MemberLaw(field(Symbol("L")), sizes[0], sizes[1], sizes[2], (i, j), loading or Loading())


def _compile(entries: list[Rat]) -> Kernel:
    names = [str(generator.atom) for generator in entries[0].field.generators]

    def terms(poly: Poly) -> list[tuple[float, list[str]]]:
        """Each coefficient with its factors, a name repeated for a power."""
        return [
            (float(c), [name for name, power in zip(names, powers, strict=True) for _ in range(power)])
            for powers, c in poly.terms()
        ]

    quotients = {
        column: [terms(part) for part in entry.parts] for column, entry in enumerate(entries) if entry
    }

    def kernel(values: Mapping[str, Array]) -> Array:
        result = np.zeros((len(values["L"]), len(entries)))
        for column, (above, below) in quotients.items():
            result[:, column] = _polynomial(above, values) / _polynomial(below, values)
        return result

    return kernel


def _polynomial(terms: list[tuple[float, list[str]]], values: Mapping[str, Array]) -> Array | float:
    total: Array | float = 0.0
    for coefficient, factors in terms:
        product: Array | float = coefficient
        for name in factors:
            product = product * values[name]
        total = total + product
    return total
