"""Members and supports as immutable data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from sympy import Expr, S

from symstat.core.text.document import Place
from symstat.model.spaces import Dof, space_of

FIXED = S.Infinity
"""The stiffness of a rigid member or a fixed restraint. Compare with `is`."""
FREE = S.Zero
"""The stiffness of a hinge or a free direction. Compare with `is`."""
SLIDES = ("axial", "shear")
"""The releases that let an end slide, along its member and across it."""
RELEASES = (*SLIDES, "torsion")
_OWN = (dict(zip(SLIDES, (0, 1), strict=True)), {"torsion": 3, "shear": 2})
"""For each of a member's two planes: the releases along it and across it, with their freedoms."""

_Part = TypeVar("_Part")
Entry = dict[str, object]
"""A table of a model file. Its values are words, flags, expressions, or lists or tables of those."""


def unplaced() -> Place:
    """The field that says where a part of the model was written. It plays no part in comparisons."""
    return field(default=Place(), compare=False, repr=False)


def copied(part: _Part, changes: dict[str, object]) -> _Part:
    """As `dataclasses.replace`, in a tenth of the time: a model may have thousands of parts."""
    copy = object.__new__(type(part))
    vars(copy).update(vars(part), **changes)
    return copy


@dataclass(frozen=True)
class Section:
    """What a member resists with. Only the Eurocode check reads it, and says what is missing."""

    A: Expr | None = None
    W: Expr | None = None
    plastic: bool = False  # W is the plastic modulus
    fy: Expr | None = None
    curve: str | None = None
    has_EA: bool = False  # the member gives EA beside A, if only as "rigid"


@dataclass(frozen=True)
class Lateral:
    """What a member has in space, besides all that it has in its local x-y plane."""

    EI: Expr  # about local y
    GJ: Expr
    up: tuple[Expr, ...] | None = None


@dataclass(frozen=True)
class Bend:
    """The shape of a curved member."""

    shape: str  # "arc" or "parabola"
    rise: Expr
    centre: tuple[Expr, ...] | None = None  # in place of a rise; measured from the member's first node
    secant: bool = False

    def keys(self, origin: Sequence[Expr]) -> Entry:
        if self.centre:
            return {"centre": [start + offset for start, offset in zip(origin, self.centre, strict=True)]}
        return {"rise": self.rise} | ({"secant": True} if self.secant else {})


@dataclass(frozen=True)
class Member:
    i: str
    j: str
    EI: Expr = FIXED  # may hold X; a bar without EI is rigid between its hinges
    EA: Expr = FIXED
    GAs: Expr = FIXED
    joints: tuple[Expr, Expr] = (FIXED, FIXED)  # rotational stiffness of the connections at i and j
    bar: bool = False
    alpha_t: Expr | None = None
    depth: Expr | None = None
    place: Place = unplaced()
    section: Section = Section()
    grown: tuple[str, str] = ("", "")  # what EI and EA were, where setting a symbol to oo made them rigid
    slides: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())  # those of RELEASES at i and at j
    lateral: Lateral | None = None  # None in a plane frame
    bend: Bend | None = None
    foundation: Expr | None = None
    only: str = ""  # "tension" or "compression", for a bar that goes slack

    @property
    def nodes(self) -> tuple[str, str]:
        return self.i, self.j

    @property
    def name(self) -> str:
        return f"{self.i}-{self.j}"

    @property
    def planes(self) -> range:
        return range(2 if self.lateral else 1)

    def sections(self, plane: int = 0) -> dict[str, Expr]:
        """By their keys: the stiffnesses against bending, stretching and shear in one of its planes."""
        if plane and self.lateral:
            return {"EI_y": self.lateral.EI, "GJ": self.lateral.GJ, "GAs": self.GAs}
        return {"EI": self.EI, "EA": self.EA, "GAs": self.GAs}

    @property
    def spins(self) -> bool:
        """Whether it is released in torsion at both ends. Its turning about its axis then does not count."""
        return all("torsion" in slides for slides in self.slides)

    def own(self, end: int, plane: int = 0) -> list[Dof | None]:
        """The end's own freedoms along the member and across it, or None where it goes with its node.

        "B,A" stands for the end B of member A-B, since no node has a comma in its name.
        """
        name, released = ",".join(self.nodes[:: -1 if end else 1]), self.slides[end]
        return [(name, freedom) if release in released else None for release, freedom in _OWN[plane].items()]

    @property
    def own_dofs(self) -> list[Dof]:
        dofs = (dof for end in (0, 1) for plane in self.planes for dof in self.own(end, plane))
        return [dof for dof in dofs if dof and not (self.spins and dof[1] == _OWN[1]["torsion"])]

    @property
    def nature(self) -> str:
        """What sets it apart from a straight member of a plane frame, as said after its name."""
        if self.bend:
            return "is curved"
        if self.foundation is not None:
            return "lies on a bed"
        return "can go slack" if self.only else "stands in space" if self.lateral else ""

    @property
    def releases(self) -> str:
        """Its sliding connections in words."""
        ends = zip(self.nodes, self.slides, strict=True)
        return " and ".join(f"{slide} release at {node}" for node, slides in ends for slide in slides)

    def keys(self, origin: Sequence[Expr]) -> Entry:
        """Its entry in a model file. `origin` is the point of its first node."""
        ends, section = list(zip(self.nodes, self.joints, self.slides, strict=True)), self.section
        entry: Entry = {
            "nodes": list(self.nodes),
            "type": "bar" if self.bar else None,
            "EI": self.EI if self.EI is not FIXED else None if self.bar else "rigid",
            "EA": self.EA if self.EA is not FIXED else "rigid" if section.has_EA else None,
            "GAs": None if self.GAs is FIXED else self.GAs,
            "hinges": [node for node, joint, _ in ends if joint is FREE and not self.bar] or None,
            "springs": {node: joint for node, joint, _ in ends if joint not in (FIXED, FREE)} or None,
            "releases": {node: list(slides) for node, _, slides in ends if slides} or None,
            "alpha_t": self.alpha_t,
            "depth": self.depth,
            "A": section.A,
            "W_pl" if section.plastic else "W_el": section.W,
            "fy": section.fy,
            "curve": section.curve,
            "foundation": self.foundation,
            "only": self.only or None,
        }
        if self.bend:
            entry[self.bend.shape] = self.bend.keys(origin)
        if lateral := self.lateral:
            EI_y, EI_z, GJ = ("rigid" if k is FIXED else k for k in (lateral.EI, self.EI, lateral.GJ))
            entry |= {"GJ": GJ, "up": lateral.up} | (
                {} if EI_y == EI_z else {"EI": None, "EI_z": EI_z, "EI_y": EI_y}
            )
        return {key: value for key, value in entry.items() if value is not None}


@dataclass(frozen=True)
class Support:
    stiffness: tuple[Expr, ...]  # against each freedom of the node, in the support's own axes
    angle: Expr = S.Zero  # degrees
    place: Place = unplaced()

    def keys(self) -> Entry:
        """Its entry in a model file."""
        held = zip(space_of(self.stiffness).movements, self.stiffness, strict=True)
        entry = {key: "fixed" if k is FIXED else k for key, k in held if k is not FREE}
        return entry | ({"angle": self.angle} if self.angle != 0 else {})
