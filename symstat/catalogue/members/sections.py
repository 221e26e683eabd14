"""The kinds of member whose stiffness the catalogue derives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from symstat.assembly.structure import Structure
from symstat.catalogue.entry import BENDING, FORCE, MOMENT, Variable
from symstat.catalogue.members.beam import EI, SECTION, SPAN, beam, l
from symstat.core.text.expression import X
from symstat.elements.beam import MemberLaw

EA, GA, k, C_i, C_j, r = sympy.symbols("EA GA k C_i C_j r")

AXIAL_STIFFNESS = Variable(EA, "axial stiffness", FORCE)
SHAPE_FACTOR = Variable(k, "shape factor for shear, 6/5 for a rectangle")


@dataclass(frozen=True, eq=False)
class Section:
    keys: Mapping[str, Any]  # as in a model file
    variables: tuple[Variable, ...]
    assumption: str

    @cached_property
    def structure(self) -> Structure:
        return Structure(beam(EA=EA, **self.keys))

    @property
    def law(self) -> MemberLaw:
        return self.structure.laws[0]


PRISMATIC = Section({}, (SECTION, SPAN), "The member is prismatic and has no shear strain.")
PROPPED = Section(
    {"hinges": ["j"]}, (SECTION, SPAN), "The member is prismatic, has no shear strain and is hinged at j."
)
SHEAR = Section(
    {"GAs": GA / k},
    (SECTION, Variable(GA, "shear modulus times area", FORCE), SHAPE_FACTOR, SPAN),
    "The member is prismatic. Its shear stiffness is GA/k, and a rotation is that of the cross-section.",
)
SEMI_RIGID = Section(
    {"springs": {"i": C_i, "j": C_j}},
    (
        SECTION,
        SPAN,
        Variable(C_i, "rotational stiffness of the connection at i", MOMENT, may_vanish=True),
        Variable(C_j, "rotational stiffness of the connection at j", MOMENT, may_vanish=True),
    ),
    "The member is prismatic and has no shear strain. A linear spring joins each end to its node.",
)
HAUNCH = Section(
    {"EI": EI * (1 + (r - 1) * X / l) ** 3},
    (
        Variable(EI, "bending stiffness at i", BENDING),
        SPAN,
        Variable(r, "depth at j over depth at i", removable=1),
    ),
    "The section is a rectangle of constant width, whose depth varies linearly from i to j. No shear strain.",
)
