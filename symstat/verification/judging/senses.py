"""What an arrow or a place after a result means for the quantity that it is judged against."""

from __future__ import annotations

import sympy
from sympy import Expr

from symstat.core.errors import InputError
from symstat.model.frame import Frame
from symstat.model.quantity import DIMENSIONS, Quantity, read_combination
from symstat.verification.sources import FrameSource
from symstat.verification.target import Target

OPPOSITES = {
    "up": "down", "to the right": "to the left", "counterclockwise": "clockwise",
    "in tension": "in compression", "sagging": "hogging",
}  # fmt: skip
_POSITIVE = (
    dict.fromkeys(("Rx", "ux"), "to the right")
    | dict.fromkeys(("Ry", "uy"), "up")
    | dict.fromkeys(("M", "Rm", "rot"), "counterclockwise")
    | dict.fromkeys(("N", "axial"), "in tension")
)


def _single(target: Target) -> tuple[Frame, Quantity, int] | None:
    """The one quantity of a frame that the result is a multiple of, and the sign of that multiple."""
    if not isinstance(target.source, FrameSource) or target.quantity in ("", "equation"):
        return None
    expr, found = read_combination(target.quantity, target.source.frame)
    if len(found) != 1:
        return None
    ((dummy, quantity),) = found.items()
    multiple = expr / dummy
    sign = multiple.xreplace({s: sympy.Dummy(positive=True) for s in multiple.free_symbols}).is_positive
    is_sure = not multiple.has(dummy) and sign is not None
    return (target.source.frame, quantity, 1 if sign else -1) if is_sure else None


def sense(direction: str, target: Target) -> int:
    """1 if the result is positive in this direction, and -1 if it is positive against it."""
    if single := _single(target):
        frame, quantity, sign = single
        for positive, way in _positive(frame, quantity).items():
            if direction in (positive, OPPOSITES[positive]):
                return sign * way * (1 if direction == positive else -1)
    subject = target.quantity or target.source.name
    raise InputError(f"nothing says whether {subject} is positive {direction}, so its sign cannot be checked")


def _positive(frame: Frame, quantity: Quantity) -> dict[str, int]:
    """The directions that a quantity has, each with its sign in that direction."""
    kind = quantity.kind.removeprefix("max_").removeprefix("min_")
    found = {_POSITIVE[kind]: 1} if kind in _POSITIVE else {}
    if kind not in ("deflection", "moment", "M"):
        return found
    index, is_reversed = frame.find_member(*quantity.nodes)
    chord = frame.chord(index)
    signs = [sympy.sign(c.xreplace({s: sympy.Dummy(positive=True) for s in c.free_symbols})) for c in chord]
    if len(signs) != 2 or not all(sign.is_Integer for sign in signs):
        return found
    along, across = map(int, signs)
    if kind == "deflection":
        return {"up": along} if not across else {} if along else {"to the right": -across}
    at_end = -1 if kind == "M" and not is_reversed else 1
    return found | ({"sagging": along * at_end} if along else {})


def place(target: Target) -> Expr:
    """The x at which the result is taken."""
    if single := _single(target):
        frame, quantity, _ = single
        if quantity.at is not None:
            return quantity.at.xreplace(target.source.settings)
        if f"at_{quantity.kind}" in DIMENSIONS:
            return target.source.expression(f"at_{quantity}").expr
        if len(frame.members) == 1 and quantity.kind in (*_POSITIVE, "V"):
            length = sympy.sqrt(sum(part**2 for part in frame.chord(0)))
            return sympy.S.Zero if quantity.nodes[0] == frame.members[0].i else length
    raise InputError("nothing says where the result lies, so its x cannot be checked. Mark a function of x")
