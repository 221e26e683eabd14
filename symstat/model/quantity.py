"""The one spelling of results: M(A,B), ux(B), moment(A,B,L/2), factor."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Dummy, Expr, S

from symstat.core.errors import InputError, suggestion
from symstat.core.text.document import Item
from symstat.core.text.expression import X, parse
from symstat.core.text.plain import readable
from symstat.model.frame import FREE, Frame
from symstat.model.spaces import PLANE, SPACE

END_FORCES = ("M", "N", "V")
REACTIONS, DISPLACEMENTS = PLANE.reactions, PLANE.movements
ALONG = ("moment", "shear", "axial", "deflection")

LATERAL_FORCES = ("My", "T", "Vz")
LATERAL_ALONG = ("moment_y", "shear_z", "torsion", "deflection_z")
"""In space: what `END_FORCES` and `ALONG` are in the member's second plane."""
_ABOUT_Z = {"Mz": "M", "Vy": "V", "moment_z": "moment", "shear_y": "shear", "deflection_y": "deflection"}
_SECTIONS = {"Mz": "moment", "Vy": "shear", "My": "moment_y", "Vz": "shear_z", "T": "torsion"}

PEAKS = {
    f"{prefix}{word}_{kind}": (kind, sense, bool(prefix))
    for kind in (*ALONG, *LATERAL_ALONG)
    for word, sense in (("max", 1), ("min", -1))
    for prefix in ("", "at_")
}
"""For max_moment and its kin: the function, 1 or -1 for greatest or least, and whether it is the place."""

_FORMS = (
    dict.fromkeys(END_FORCES, ("i,j",))
    | dict.fromkeys(REACTIONS + DISPLACEMENTS, ("A",))
    | dict.fromkeys(ALONG, ("i,j,s",))
    | {"rot": ("A", "i,j"), "energy": ("", "i,j")}
    | {name: ("i,j",) for name, (kind, _, _) in PEAKS.items() if kind in ALONG}
)
_SPACE_FORMS = (
    dict.fromkeys(SPACE.reactions + SPACE.movements, ("A",))
    | dict.fromkeys((*LATERAL_ALONG, *_ABOUT_Z), ("i,j,s",))
    | dict.fromkeys(_SECTIONS, ("i,j", "i,j,s"))
    | dict.fromkeys(PEAKS, ("i,j",))
    | _FORMS
)

DIMENSIONS: dict[str, tuple[int, int]] = (
    dict.fromkeys(("M", "Rm", "moment", "My", "T", "moment_y", "torsion", *SPACE.reactions[3:]), (1, 1))
    | dict.fromkeys(("N", "V", "shear", "axial", "Vz", "shear_z", *SPACE.reactions[:3]), (1, 0))
    | dict.fromkeys(("deflection", "deflection_z", *SPACE.movements[:3]), (0, 1))
    | dict.fromkeys(("rot", "factor", *SPACE.movements[3:]), (0, 0))
)
"""The powers of force and length in each kind of quantity."""
DIMENSIONS |= {alias: DIMENSIONS[kind] for alias, kind in _ABOUT_Z.items()}
DIMENSIONS |= {name: (0, 1) if is_place else DIMENSIONS[kind] for name, (kind, _, is_place) in PEAKS.items()}
DIMENSIONS["energy"] = (1, 1)


@dataclass(frozen=True)
class Quantity:
    kind: str
    nodes: tuple[str, ...] = ()
    at: Expr | None = None  # the distance from the first of `nodes`; X for the whole function
    spelt: str = ""  # another name for the kind, as Mz is for M

    @property
    def leaves_plane(self) -> bool:
        """Whether only a space frame has it. In a plane frame that was written with z = 0, it is zero."""
        return self.kind != "factor" and self.kind not in _FORMS

    @property
    def is_overall(self) -> bool:
        """Whether it belongs to no one place, as an extreme or an energy."""
        return self.kind in PEAKS or self.kind == "energy"

    def __str__(self) -> str:
        arguments = [
            *self.nodes,
            *([] if self.at is None else [readable(self.at, exact=True).replace(" ", "")]),
        ]
        return self.kind if self.kind == "factor" else f"{self.spelt or self.kind}({','.join(arguments)})"


def read_quantity(text: str, frame: Frame) -> Quantity:
    """The quantity that `text` names, checked against the frame."""
    try:
        return _quantity(text.strip(), frame)
    except InputError as error:
        raise error.at(f"Quantity {text.strip()[:80]}") from None


def _quantity(text: str, frame: Frame) -> Quantity:
    if text == "factor":
        return Quantity(text)
    match = re.fullmatch(r"(\w+)\s*\((.*)\)", text, re.DOTALL)
    if not match:
        raise InputError("expected a quantity such as M(A,B), Ry(A), ux(B) or moment(A,B,x)")
    kind, arguments = match[1], match[2].split(",", 2) if match[2].strip() else []
    forms = _forms(frame)
    if kind not in forms:
        raise InputError(f"unknown quantity '{kind}'. {suggestion(kind, forms)}")
    if not any(form.count(",") + bool(form) == len(arguments) for form in forms[kind]):
        raise InputError("expected " + " or ".join(f"{kind}({form})" for form in forms[kind]))
    nodes = tuple(frame.find_node(Item(name.strip().strip("\"'")).name()) for name in arguments[:2])
    if len(nodes) == 2:
        frame.find_member(*nodes)
    if kind in REACTIONS + SPACE.reactions and nodes[0] not in frame.supports:
        raise InputError(f"node {nodes[0]} has no support")
    at = parse(arguments[2]) if len(arguments) == 3 else None
    if at is not None and at != X and at.has(X):
        raise InputError("x stands alone for the whole function. Use another letter in a position")
    at_node = dict(frame.space.same) or {theirs: ours for ours, theirs in SPACE.same}
    usual = (at_node if len(nodes) == 1 else _ABOUT_Z if at is None else _ABOUT_Z | _SECTIONS).get(kind, kind)
    return Quantity(usual, nodes, at, "" if usual == kind else kind)


def _forms(frame: Frame) -> Mapping[str, tuple[str, ...]]:
    """The arguments that each kind of quantity may have."""
    return _SPACE_FORMS if frame.flat or frame.space is SPACE else _FORMS


def read_combination(text: str, frame: Frame) -> tuple[Expr, dict[Dummy, Quantity]]:
    """An expression of quantities, such as M(B,A)/(q*L^2), with a dummy standing for each quantity."""
    found: dict[Quantity, Dummy] = {}

    def stand_in(call: str) -> Expr:
        quantity = read_quantity(call, frame)
        if frame.flat and quantity.leaves_plane:
            return S.Zero
        return found.setdefault(quantity, Dummy(str(quantity)))

    expr = parse(text, dict.fromkeys(_forms(frame), stand_in))
    factors = [s for s in expr.free_symbols if s.name == "factor" and s not in frame.symbols]
    expr = expr.xreplace({symbol: stand_in("factor") for symbol in factors})
    return expr, {dummy: quantity for quantity, dummy in found.items()}


def turning_nodes(frame: Frame) -> set[str]:
    """The nodes that have a rotation of their own: something there is not hinged."""
    count = len(frame.space.coordinates)
    held = {node for node, support in frame.supports.items() if any(support.stiffness[count:])}
    ends = (end for member in frame.members for end in zip(member.nodes, member.joints, strict=True))
    return held | {node for node, joint in ends if joint is not FREE}


def standard_quantities(frame: Frame) -> list[Quantity]:
    """The forces at every member end, the reactions and the node displacements."""
    ends = [nodes for member in frame.members for nodes in (member.nodes, member.nodes[::-1])]
    turning, space = turning_nodes(frame), frame.space
    forces = [("M", "Mz"), ("My", ""), ("T", ""), ("N", ""), ("V", "Vy"), ("Vz", "")]
    forces = forces if space is SPACE else [(kind, "") for kind in END_FORCES]
    return [
        *(Quantity(kind, nodes, None, spelt) for kind, spelt in forces for nodes in ends),
        *(Quantity(kind, (node,)) for node in frame.supports for kind in space.reactions),
        *(
            Quantity(kind, (node,))
            for node in frame.nodes
            for freedom, kind in enumerate(space.movements)
            if not space.turns(freedom) or node in turning
        ),
    ]


def unit(kind: str, frame: Frame) -> str:
    """The unit of a kind of quantity, or nothing where the model declares none."""
    names = [name for name, power in zip(("force", "length"), DIMENSIONS[kind], strict=True) if power]
    if not frame.units or any(name not in frame.units for name in names):
        return ""
    return "rad" if kind.startswith("rot") else "·".join(frame.units[name] for name in names)
