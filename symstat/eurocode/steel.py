"""A model's sections, units and partial factors as numbers, refused where they cannot be meant."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from sympy import Rational

from symstat.analysis.nonlinear.beams import Beam, Beams
from symstat.core.errors import listing, suggestion
from symstat.core.text.digits import number
from symstat.eurocode import rules
from symstat.model.frame import FIXED, Frame, Member
from symstat.model.reader import PARTIAL_FACTORS

NEWTONS = {"N": 1.0, "daN": 10.0, "kN": 1e3, "MN": 1e6, "lbf": 4.4482216152605, "kip": 4448.2216152605}
METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
YOUNG = 210e9  # Pa, 3.2.6

_STRENGTHS = (100e6, 1000e6)  # Pa; outside these a yield strength is taken to be in other units
_PROPORTIONS = (0.1, 2.0)  # of W to sqrt(A I), which no modulus exceeds; I is only estimated, from EI
_LEAST_YOUNG, _MOST_YOUNG = 50e9, 250e9
_MOST_AREA = 1  # m², of a bar that has neither EA nor EI to compare it with
_PLACES = np.linspace(0, 1, 17)


class Units(NamedTuple):
    metres: float  # in the model's unit of length
    pascals: float  # in its unit of stress

    @property
    def E(self) -> float:
        return YOUNG / self.pascals


class Resistance(NamedTuple):
    A: float
    W: float
    plastic: bool
    fy: float
    curve: str | None  # a member that is never compressed needs none
    N_Rk: float
    M_Rk: float


class Steel(NamedTuple):
    units: Units
    sections: dict[int, Resistance]  # by member; a rigid link may have none
    gamma_M0: float
    gamma_M1: float


def read_units(frame: Frame) -> Units:
    if len(frame.units) < 2:
        raise frame.place.error(
            'the check needs declared units. Add a table [units], such as force = "kN" and length = "m"'
        )
    sizes = []
    for kind, known in (("force", NEWTONS), ("length", METRES)):
        name, folded = frame.units[kind], {name.casefold(): size for name, size in known.items()}
        if name.strip().casefold() not in folded:
            raise (frame.place / "units" / kind).error(f"unknown unit '{name}'. {suggestion(name, known)}")
        sizes.append(folded[name.strip().casefold()])
    newtons, metres = sizes
    return Units(metres, newtons / metres**2)


def extensible(frame: Frame, units: Units, stiff: Collection[str] = ()) -> Frame:
    """The frame of numbers with EA = E·A in each member that has an area and no EA, or is named `stiff`."""
    E = Rational(f"{units.E:.12g}")
    members = (
        replace(m, EA=E * m.section.A) if _lacks_EA(m) or m.name in stiff else m for m in frame.members
    )
    return replace(frame, members=tuple(members))


def _lacks_EA(member: Member) -> bool:
    A = member.section.A
    return member.EA is FIXED and not member.section.has_EA and A is not None and not A.is_nonpositive


def stiffness_notes(frame: Frame) -> Iterator[str]:
    if names := listing(member.name for member in frame.members if _lacks_EA(member)):
        yield f"EA is taken as E·A, with E = {number(YOUNG / 1e9)} GPa, where it is not given: {names}."


def too_stiff(model: Beams, steel: Steel) -> list[str]:
    """The members whose EA is more than steel of their area can have."""
    return [
        model.frame.members[index].name
        for index, section in steel.sections.items()
        if model.beams[index].flexibilities[1](_PLACES).max() * section.A * _MOST_YOUNG < steel.units.pascals
    ]


def is_tie(member: Member) -> bool:
    """A bar without EI."""
    return member.bar and member.EI is FIXED


def read_steel(model: Beams, units: Units) -> Steel:
    factors = [float(model.frame.partial_factors.get(name, 1)) for name in PARTIAL_FACTORS]
    for name, factor in zip(PARTIAL_FACTORS, factors, strict=True):
        if factor < 1:
            place = model.frame.place / "partial_factors" / name
            raise place.error(f"a partial factor must be at least 1, not {number(factor)}")
    sections = {k: _resistance(beam, units) for k, beam in enumerate(model.beams) if not _is_link(beam)}
    if not sections:
        raise model.frame.place.error("no member has a section to check. Give A, W_el or W_pl, fy and curve")
    return Steel(units, sections, *factors)


def _is_link(beam: Beam) -> bool:
    member, section = beam.member, beam.member.section
    return member.EI is FIXED and not member.bar and (section.A, section.W, section.fy) == (None, None, None)


def _resistance(beam: Beam, units: Units) -> Resistance:
    member, section = beam.member, beam.member.section
    tie = is_tie(member) and not (beam.points or any(load.direction[:3].any() for load in beam.spread))
    given = {"A": section.A, "fy": section.fy} | ({} if tie else {"W_el or W_pl": section.W})
    if missing := [key for key, value in given.items() if value is None]:
        raise member.place.error(f"the check needs {', '.join(missing)} on member {member.name}")
    for key, value in given.items():
        if not float(value or 0) > 0:
            raise member.place.error(f"{key} must be positive")
    A, fy, W = (float(given.get(key) or math.inf) for key in ("A", "fy", "W_el or W_pl"))
    N_Rk, M_Rk = rules.axial_resistance(A=A, f_y=fy), rules.bending_resistance(W=W, f_y=fy)
    resistance = Resistance(A, W, section.plastic, fy, section.curve, N_Rk, M_Rk)
    _check_units(beam, resistance, units)
    return resistance


def _check_units(beam: Beam, section: Resistance, units: Units) -> None:
    """Tables give sections in cm and MPa. Such a number in a model in metres would pass any check."""
    place, E, A, W, fy = beam.member.place, units.E, section.A, section.W, section.fy
    if not _STRENGTHS[0] <= fy * units.pascals <= _STRENGTHS[1]:
        raise place.error(
            f"fy = {number(fy)} is {number(fy * units.pascals / 1e6)} MPa, which is no "
            f"structural steel. In the model's units 355 MPa is {number(355e6 / units.pascals)}"
        )
    bending, stretching, _ = (flexibility(_PLACES) for flexibility in beam.flexibilities)
    if stretching.max() * A * _LEAST_YOUNG / units.pascals > 1:
        raise place.error(f"A = {number(A)} is far too large for EA. Give both in the model's units")
    if not (bending.any() or beam.member.section.has_EA) and A * units.metres**2 > _MOST_AREA:
        raise place.error(f"A = {number(A)} is more than {_MOST_AREA} m². Give it in the model's units")
    if bending.any() and not (_PROPORTIONS[0] <= W / math.sqrt(A / (E * bending.max())) <= _PROPORTIONS[1]):
        raise place.error(
            f"no steel section has A = {number(A)} and W = {number(W)} with "
            f"EI = {number(1 / bending.max())}. Give all three in the model's units"
        )
