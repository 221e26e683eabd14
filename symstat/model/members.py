"""Members and supports as immutable data."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypeVar

from sympy import Expr, S

from symstat.core.text.document import Place
from symstat.model.spaces import PLANE, Dof

FIXED = S.Infinity
"""The stiffness of a rigid member or a fixed restraint. Compare with `is`."""
FREE = S.Zero
"""The stiffness of a hinge or a free direction. Compare with `is`."""
SLIDES = ("axial", "shear")
"""The releases that let an end slide, along its member and across it."""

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
    slides: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())  # those of SLIDES that are released at i and j

    @property
    def nodes(self) -> tuple[str, str]:
        return self.i, self.j

    @property
    def name(self) -> str:
        return f"{self.i}-{self.j}"

    def own(self, end: int, slide: str) -> Dof:
        """The freedom of an end that slides: its own movement along local x or y.

        "B,A" stands for the end B of member A-B, since no node has a comma in its name.
        """
        return ",".join(self.nodes[:: -1 if end else 1]), SLIDES.index(slide)

    @property
    def own_dofs(self) -> list[Dof]:
        return [self.own(end, slide) for end in (0, 1) for slide in self.slides[end]]

    @property
    def releases(self) -> str:
        """Its sliding connections in words."""
        ends = zip(self.nodes, self.slides, strict=True)
        return " and ".join(f"{slide} release at {node}" for node, slides in ends for slide in slides)

    def keys(self) -> Entry:
        """Its entry in a model file."""
        ends, section = list(zip(self.nodes, self.joints, self.slides, strict=True)), self.section
        entry = {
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
        }
        return {key: value for key, value in entry.items() if value is not None}


@dataclass(frozen=True)
class Support:
    stiffness: tuple[Expr, ...]  # against each freedom of the node, in the support's own axes
    angle: Expr = S.Zero  # degrees
    place: Place = unplaced()

    def keys(self) -> Entry:
        """Its entry in a model file."""
        held = zip(PLANE.movements, self.stiffness, strict=True)
        entry = {key: "fixed" if k is FIXED else k for key, k in held if k is not FREE}
        return entry | ({"angle": self.angle} if self.angle != 0 else {})
