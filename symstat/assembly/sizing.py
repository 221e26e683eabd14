"""When a model of numbers is too large for exact fractions, and what to advise when symbols are too many."""

from __future__ import annotations

import math
from collections import Counter

from sympy import Add

from symstat.core.errors import listing, unless_given
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.loads import OnMember
from symstat.model.spaces import SPACE

MOST_EXACT_NODES = 40  # with --numeric
MOST_RATIONAL_NODES = 120  # without it, where no length is irrational
MOST_EXACT_ROOTS = 3  # n independent square roots give numbers of up to 2**n terms
_IN_SPACE = 4  # what a node counts for there, with twice the freedoms


def needs_floats(frame: Frame, numeric: bool = True) -> bool:
    """Whether a model is one of numbers for which exact arithmetic would be costly."""
    size = len(frame.nodes) * (_IN_SPACE if frame.space is SPACE else 1)
    if size <= (MOST_EXACT_NODES if numeric else MOST_RATIONAL_NODES):
        most = MOST_EXACT_ROOTS if size <= MOST_EXACT_NODES else 0
        if numeric_roots(frame) <= most and not _has_measured_curve(frame):
            return False
    return not frame.symbols and not any(member.foundation for _, member in frame.unusual)


def _has_measured_curve(frame: Frame) -> bool:
    """With sizes in decimals, its angle and roots would give exact results of thousands of digits."""
    curves = ((member.bend.rise, *frame.chord(i)) for i, member in frame.unusual if member.bend)
    return any(size.is_Rational and size.q > 2 for sizes in curves for size in sizes)


def is_beam_on_bed(frame: Frame) -> bool:
    """Whether it is one level member on a bed and plain supports, whose loads name at most one place."""
    if len(frame.members) > 1 or not frame.members[0].foundation or any(frame.chord(0)[1:]):
        return False
    places = {
        place for load in frame.loads if isinstance(load, OnMember) for place in load.positions if place
    }
    springs = (k for support in frame.supports.values() for k in support.stiffness if k not in (FIXED, FREE))
    return len(places) < 2 and not any(springs)


def numeric_roots(frame: Frame) -> int:
    """How many different irrational numbers the members' lengths bring, such as sqrt(2) and sqrt(14.05)."""
    chords = {frame.chord(index) for index in range(len(frame.members))}
    sloping = (chord for chord in chords if sum(side != 0 for side in chord) > 1)
    squares = {Add(*(side**2 for side in chord)).as_coeff_Mul() for chord in sloping}
    kinds: list[int] = []
    for number in {number.p * number.q for number, rest in squares if not rest.is_Add and number.is_Rational}:
        if not any(math.isqrt(number * other) ** 2 == number * other for other in (1, *kinds)):
            kinds.append(number)
        if len(kinds) > 20:
            break
    return len(kinds) + sum(1 for _, rest in squares if rest.is_number and rest != 1)


def advice(frame: Frame) -> str:
    """What to do about a closed form that is out of reach."""
    uses = Counter(
        symbol for member in frame.members for k in (member.EI, member.EA) for symbol in k.free_symbols
    )
    symbols = sorted(frame.positive, key=lambda symbol: (uses[symbol] == 0, uses[symbol], symbol.name))
    if not symbols:
        return f"Exact arithmetic is out of reach for this model{unless_given('numeric', ': use --numeric')}."
    return (
        f"The closed form in {len(symbols)} symbols is out of reach. Fix some with --set "
        f"({listing(symbols)}), let members share a symbol, or give [values]"
        f"{unless_given('numeric', ' and use --numeric')}."
    )
