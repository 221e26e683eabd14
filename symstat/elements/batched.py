"""The member law of `member`, derived once in symbols and evaluated for whole arrays of members.

A kernel is derived for each kind of prismatic member (what is rigid, hinged or sprung) and each kind of load.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np
from sympy import Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Poly, Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.numerics.arrays import Array
from symstat.core.text.expression import X
from symstat.elements.beam import BASIC, Loading, MemberLaw

Kernel = Callable[[Mapping[str, Array]], Array]
"""From an array for each symbol's name to a row of results for each member or load."""
Kind = tuple[bool | None, ...]
"""For each of `FLEXIBILITIES`: True where there is one, False where rigid, None for a hinge."""

FLEXIBILITIES = ("bending", "stretching", "shearing", "joint_i", "joint_j")
LOAD_PARAMETERS = {
    "point": ("start", "p", "q", "couple"),
    "spread": ("start", "extent", "p", "p_end", "q", "q_end"),
    "temperature": ("strain", "curvature"),
}
"""p acts along the member and q across it."""


def stiffness_entries(law: MemberLaw) -> list[Rat]:
    """Nine entries of the basic stiffness, then nine of the constraints, padded with rows of zeros."""
    forms = [*(law.stiffness[b] for b in BASIC), *law.constraints, *[Linear()] * (3 - len(law.constraints))]
    return [form.get(b, law.length.field.zero) for form in forms for b in BASIC]


def load_entries(law: MemberLaw) -> list[Rat]:
    """What the loads do to the basic member: its three deformations, then N and V at i, and V at j."""
    L, loading = law.length, law.loading
    V_j = law.loaded.shear.end(L)
    return [*law.loaded.deformation, loading.along.end(L), V_j - loading.across.end(L), V_j]


@cache
def stiffness_kernel(kind: Kind) -> Kernel:
    return _compile(stiffness_entries(_prismatic(_field(), kind)))


@cache
def twin_kernel() -> Kernel:
    """The flexibility of a member with unit EA and EI."""
    twin = _prismatic(_field(), (True,) * 5).twin()
    return _compile([entry for state in twin.units for entry in state.deformation])


@cache
def load_kernel(name: str) -> Kernel:
    field = _field(*LOAD_PARAMETERS[name])
    sizes = [field(Symbol(parameter)) for parameter in LOAD_PARAMETERS[name]]
    if name == "point":
        loading = Loading(*(Brackets.of(size, sizes[0]) for size in sizes[1:]))
    elif name == "spread":
        start, extent, p, p_end, q, q_end = sizes
        share = (field(X) - start) / extent
        intensities = (p + (p_end - p) * share, q + (q_end - q) * share)
        loading = Loading(*(Brackets.sum([(start, w), (start + extent, -w)]).integral() for w in intensities))
    else:
        loading = Loading(strain=Brackets.of(sizes[0]), curvature=Brackets.of(sizes[1]))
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


def _polynomial(terms: list[tuple[float, list[str]]], values: Mapping[str, Array]) -> Any:
    total: Any = 0.0
    for coefficient, factors in terms:
        product: Any = coefficient
        for name in factors:
            product = product * values[name]
        total = total + product
    return total
