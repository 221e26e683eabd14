"""The one spelling of results: M(A,B), ux(B), moment(A,B,L/2), factor."""

from __future__ import annotations

import re
from dataclasses import dataclass

from sympy import Dummy, Expr

from symstat.core.errors import InputError, suggestion
from symstat.core.text.document import Item
from symstat.core.text.expression import X, parse
from symstat.core.text.plain import readable
from symstat.model.frame import FREE, Frame
from symstat.model.spaces import PLANE

END_FORCES = ("M", "N", "V")
REACTIONS, DISPLACEMENTS = PLANE.reactions, PLANE.movements
ALONG = ("moment", "shear", "axial", "deflection")

_FORMS = (
    dict.fromkeys(END_FORCES, ("i,j",))
    | dict.fromkeys(REACTIONS + DISPLACEMENTS, ("A",))
    | dict.fromkeys(ALONG, ("i,j,s",))
    | {"rot": ("A", "i,j")}
)

DIMENSIONS: dict[str, tuple[int, int]] = (
    dict.fromkeys(("M", "Rm", "moment"), (1, 1))
    | dict.fromkeys(("N", "V", "Rx", "Ry", "shear", "axial"), (1, 0))
    | dict.fromkeys(("ux", "uy", "deflection"), (0, 1))
    | dict.fromkeys(("rot", "factor"), (0, 0))
)
"""The powers of force and length in each kind of quantity."""


@dataclass(frozen=True)
class Quantity:
    kind: str
    nodes: tuple[str, ...] = ()
    at: Expr | None = None  # the distance from the first of `nodes`; X for the whole function

    def __str__(self) -> str:
        arguments = [
            *self.nodes,
            *([] if self.at is None else [readable(self.at, exact=True).replace(" ", "")]),
        ]
        return f"{self.kind}({','.join(arguments)})" if arguments else self.kind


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
    kind, arguments = match[1], match[2].split(",", 2)
    if kind not in _FORMS:
        raise InputError(f"unknown quantity '{kind}'. {suggestion(kind, _FORMS)}")
    if not any(form.count(",") + 1 == len(arguments) for form in _FORMS[kind]):
        raise InputError("expected " + " or ".join(f"{kind}({form})" for form in _FORMS[kind]))
    nodes = tuple(frame.find_node(Item(name.strip().strip("\"'")).name()) for name in arguments[:2])
    if len(nodes) == 2:
        frame.find_member(*nodes)
    if kind in REACTIONS and nodes[0] not in frame.supports:
        raise InputError(f"node {nodes[0]} has no support")
    at = parse(arguments[2]) if kind in ALONG else None
    if at is not None and at != X and at.has(X):
        raise InputError("x stands alone for the whole function. Use another letter in a position")
    return Quantity(kind, nodes, at)


def read_combination(text: str, frame: Frame) -> tuple[Expr, dict[Dummy, Quantity]]:
    """An expression of quantities, such as M(B,A)/(q*L^2), with a dummy standing for each quantity."""
    found: dict[Quantity, Dummy] = {}

    def stand_in(call: str) -> Dummy:
        quantity = read_quantity(call, frame)
        return found.setdefault(quantity, Dummy(str(quantity)))

    expr = parse(text, dict.fromkeys(_FORMS, stand_in))
    factors = [s for s in expr.free_symbols if s.name == "factor" and s not in frame.symbols]
    expr = expr.xreplace({symbol: stand_in("factor") for symbol in factors})
    return expr, {dummy: quantity for quantity, dummy in found.items()}


def turning_nodes(frame: Frame) -> set[str]:
    """The nodes that have a rotation of their own: something there is not hinged."""
    held = {node for node, support in frame.supports.items() if support.stiffness[2] is not FREE}
    ends = (end for member in frame.members for end in zip(member.nodes, member.joints, strict=True))
    return held | {node for node, joint in ends if joint is not FREE}


def standard_quantities(frame: Frame) -> list[Quantity]:
    """M, N and V at every member end, the reactions and the node displacements."""
    ends = [nodes for member in frame.members for nodes in (member.nodes, member.nodes[::-1])]
    turning = turning_nodes(frame)
    return [
        *(Quantity(kind, nodes) for kind in END_FORCES for nodes in ends),
        *(Quantity(kind, (node,)) for node in frame.supports for kind in REACTIONS),
        *(
            Quantity(kind, (node,))
            for node in frame.nodes
            for kind in DISPLACEMENTS
            if kind != "rot" or node in turning
        ),
    ]


def unit(kind: str, frame: Frame) -> str:
    """The unit of a kind of quantity, or nothing where the model declares none."""
    names = [name for name, power in zip(("force", "length"), DIMENSIONS[kind], strict=True) if power]
    if not frame.units or any(name not in frame.units for name in names):
        return ""
    return "rad" if kind == "rot" else "·".join(frame.units[name] for name in names)
