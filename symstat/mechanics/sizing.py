"""When a model of numbers is too large for exact fractions, and what to advise when symbols are too many."""

from __future__ import annotations

from collections import Counter
from itertools import chain

from sympy import Expr, Number, S

from symstat.errors import listing
from symstat.model.frame import Frame

MOST_EXACT_NODES = 40
MOST_EXACT_ROOTS = 5  # n independent square roots give numbers of up to 2**n terms


def needs_floats(frame: Frame) -> bool:
    """Whether `--numeric` should leave exact arithmetic."""
    if len(frame.nodes) <= MOST_EXACT_NODES:
        ends = [(frame.nodes[member.i], frame.nodes[member.j]) for member in frame.members]
        lengths = {((x2 - x1) ** 2 + (y2 - y1) ** 2) ** S.Half for (x1, y1), (x2, y2) in ends}
        if len({length.as_coeff_Mul()[1] for length in lengths} - {1}) <= MOST_EXACT_ROOTS:
            return False
    return only_numbers(frame)


def only_numbers(frame: Frame) -> bool:
    """Whether no symbol is left in the frame's statics. Plain numbers are told by their types alone."""
    parts: list[object] = [*chain.from_iterable(frame.nodes.values())]
    for support in frame.supports.values():
        parts += (*support.stiffness, support.angle)
    for load in frame.loads:
        parts += vars(load).values()
    parts += chain.from_iterable([part for part in parts if type(part) is tuple])
    for member in frame.members:
        parts += (member.EI, member.EA, member.GAs, *member.joints, member.alpha_t, member.depth)
    plain = all(issubclass(kind, Number) or not issubclass(kind, Expr) for kind in set(map(type, parts)))
    return plain or not frame.symbols


def advice(frame: Frame) -> str:
    """What to do about a closed form that is out of reach."""
    uses = Counter(
        symbol for member in frame.members for k in (member.EI, member.EA) for symbol in k.free_symbols
    )
    symbols = sorted(frame.positive, key=lambda symbol: (uses[symbol] == 0, uses[symbol], symbol.name))
    if not symbols:
        return "Exact arithmetic is out of reach for this model: use --numeric."
    return (
        f"The closed form in {len(symbols)} symbols is out of reach. Fix some with --set "
        f"({listing(symbols)}), let members share a symbol, or give [values] and use --numeric."
    )
