"""Printed decimals as the intervals that their digits allow, carried through the formula."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import islice, product

import sympy
from flint import arb, ctx, fmpq
from sympy import Dummy, Expr, Rational, Symbol
from sympy.core.function import AppliedUndef

from symstat.core.limits import checkpoint
from symstat.verification import numeric
from symstat.verification.numeric import Values, sign
from symstat.verification.proving import pieces
from symstat.verification.proving.domain import Domain
from symstat.verification.proving.identity import compare, is_constant, spread
from symstat.verification.reading.tree import Tree, constant, evaluate, last_place

Box = Mapping[Symbol, tuple[Expr, Expr]]  # the middle and the half-width of each interval
_MOST_BOXES = 200
_MOST_PARTS = 4  # in which a counterexample is sought, once the claim cannot be shown
_MOST_READINGS = 16


@dataclass(frozen=True)
class Loose:
    """A formula in which a symbol of the `box` stands for each number that may have been rounded."""

    expr: Expr
    box: Box = field(default_factory=dict)
    carried: bool = False  # whether they stand within a formula, which may magnify their rounding

    @cached_property
    def printed(self) -> Expr:
        return self.expr.xreplace({t: mid for t, (mid, _) in self.box.items()})

    def __getitem__(self, place: tuple[int, int]) -> Loose:
        """An entry of a matrix."""
        entry = self.expr[place]
        box = {t: interval for t, interval in self.box.items() if entry.has(t)}
        return Loose(entry, box, bool(box))

    def __sub__(self, other: Loose) -> Loose:
        """Two printed numbers whose intervals merely touch, as 1.23 and 1.24 do, are not the same."""
        shrink = 1 - Rational(1, 10**9) if self.box and other.box else 1
        box = {t: (mid, half * shrink) for t, (mid, half) in {**self.box, **other.box}.items()}
        return Loose(self.expr - other.expr, box)


def lone_number(tree: Tree) -> Tree | None:
    r"""The number of a side that is no more than that, such as -3.52 \cdot 10^{-6} kN or 30°."""
    if tree.kind in ("-", "in"):
        return lone_number(tree.parts[0])
    if tree.kind == "*" and len(tree.parts) == 2:
        scale = tree.parts[1]
        decade = scale.kind == "^" and scale.parts[0].text == "10" and evaluate(scale).is_Rational
        return lone_number(tree.parts[0]) if decade or scale.value == sympy.pi / 180 else None
    return tree if tree.kind == "number" else None


def reads_as_exact(number: Tree) -> bool:
    """Whether a number within a formula is meant as it stands: 12, 0.7, 24.0, 1.5 or 0.375."""
    digits, value = len(Decimal(number.text).as_tuple().digits), number.value
    return bool(
        "." not in number.text or digits == 1 or value < {1: 100, 2: 10, 4: 10, 8: 10}.get(value.q, 0)
    )


def loosen(tree: Tree, whole: bool = False, every_digit: bool = False, given: Collection[Expr] = ()) -> Loose:
    """A lone decimal is a rounded result, and with `whole` so is a lone whole number.

    Unless `every_digit` counts, one as bare as 0.5, 1.0 or 3 is given no more than 1%. Within a formula,
    the numbers that the model was `given` are exact.
    """
    halves = {}
    if lone := lone_number(tree):
        half = last_place(lone) / 2
        bare = half > Rational(1, 100) and (lone.value in range(1, 10) or lone.text in ("0", "0.5", ".5"))
        if whole or "." in lone.text:
            halves[lone] = min(half, lone.value / 100) if bare and not every_digit else half
    else:
        numbers = (node for node in tree.walk() if node.kind == "number" and node.value not in given)
        halves = {node: last_place(node) / 2 for node in numbers if not reads_as_exact(node)}
    symbols = {node: Dummy() for node, half in halves.items() if half}
    expr = evaluate(tree.swap({node: constant(t) for node, t in symbols.items()}))
    return Loose(
        expr, {t: (node.value, halves[node]) for node, t in symbols.items()}, bool(symbols) and not lone
    )


def reaches_zero(gap: Loose, point: Values) -> bool | None:
    """Whether some numbers within the intervals make it vanish at a point. None if balls cannot tell."""
    with ctx.workprec(4 * numeric.BITS):
        box = {
            t: tuple(numeric.at(mid + s * half, {}) for s in (-1, 1)) for t, (mid, half) in gap.box.items()
        }
        low, high = (numeric.at(gap.expr, point | corner) for corner in _extremes(gap, point))
        if not (low.is_finite() and high.is_finite()):
            return None
        side = sign(low) if sign(low) == sign(high) else 0
        return False if side and _keeps(gap.expr, point, box, side) else None if side else True


def _extremes(gap: Loose, point: Values) -> tuple[Values, Values]:
    """The corners of the box at which it is least and greatest, if it is monotonic."""
    middle = point | {t: mid for t, (mid, _) in gap.box.items()}
    steps = {}
    for t, (mid, half) in gap.box.items():
        below, above = (numeric.sharp(gap.expr, middle | {t: mid + s * half}) for s in (-1, 1))
        steps[t] = half if above.mid() >= below.mid() else -half
    low, high = ({t: mid + s * steps[t] for t, (mid, _) in gap.box.items()} for s in (-1, 1))
    return low, high


def _keeps(expr: Expr, point: Values, box: Mapping[Symbol, tuple[arb, ...]], side: int) -> bool:
    """Whether it has one sign in the whole box, which is halved where a ball is too wide to tell."""
    waiting, order = [(dict(box), 0)], list(box)
    for _ in range(_MOST_BOXES):
        if not waiting:
            return True
        part, depth = waiting.pop()
        if sign(numeric.at(expr, {**point, **{t: a.union(b) for t, (a, b) in part.items()}})) != side:
            if not order:
                return False
            a, b = part[t := order[depth % len(order)]]
            waiting += [(part | {t: ends}, depth + 1) for ends in ((a, (a + b) / 2), ((a + b) / 2, b))]
    return False


def vanishes_throughout(
    gap: Loose, scale: Expr, domain: Domain, readings: Iterable[tuple[Expr, Expr]] = ()
) -> tuple[bool | None, Values]:
    """Whether it reaches zero at every point: True, False with a point where it does not, or None.

    That is shown if corners of the box lie on both sides of zero everywhere. They do if they are constant
    multiples of `scale`, or if the part of the domain in which they all have one sign is empty. Inside a
    function corners show little, so it is enough too if one of the `readings` makes the two sides equal.
    """
    corners: dict[Expr, None] = {}
    for point in spread(gap.printed + scale, domain):
        checkpoint("carrying the rounding through")
        found = reaches_zero(gap, point)
        if found is False:
            return False, point
        corners |= {gap.expr.xreplace(corner): None for corner in _extremes(gap, point) if found}
    if not corners:
        return None, {}
    few = scale != 0 and len(corners) <= 2
    if few and all(is_constant((corner + scale) / scale, domain) for corner in corners):
        return True, {}
    if any(compare(one, other, domain).holds for one, other in readings):
        return True, {}
    if gap.expr.has(AppliedUndef):
        return None, {}
    shown: bool | None = True
    for side in (1, -1):
        for part in islice(pieces.where_positive([side * c for c in corners], domain), _MOST_PARTS):
            shown = None
            for point in part.points(4):
                if reaches_zero(gap, point) is False:
                    return False, point
    return shown, {}


def exact_readings(loose: Loose, numbers: Collection[Expr]) -> Iterator[Expr]:
    """The formula with each interval narrowed to one of the `numbers` in it, or to its simplest fraction."""
    sizes = {abs(number): abs(numeric.sharp(number, {})) for number in numbers}
    choices = []
    for mid, half in loose.box.values():
        low, high = (fmpq(end.p, end.q) for end in (mid - half, mid + half))
        inside = sorted((n for n, size in sizes.items() if size >= low and size <= high), key=str)
        choices.append(dict.fromkeys([*inside, numeric.rational(numeric.simplest(low, high)), mid]))
    for chosen in islice(product(*choices), _MOST_READINGS):
        yield loose.expr.xreplace(dict(zip(loose.box, chosen, strict=True)))


def constants(expr: Expr) -> set[Expr]:
    """The numbers that stand in an expression, the coefficients of its products among them."""
    parts = [part.as_independent(*part.free_symbols)[0] for part in numeric.parts(expr) if part.is_Mul]
    return {
        part for part in (*parts, *numeric.parts(expr)) if part.is_number and part != 0 and not part.is_Float
    }


def holds_to_its_digits(claimed: Loose, derived: Loose, domain: Domain) -> tuple[bool | None, Values]:
    """Whether the result lies, at every point, within what the printed digits allow."""
    pairs = [(one, other.printed) for one, other in ((claimed, derived), (derived, claimed)) if one.box]
    readings = ((reading, other) for one, other in pairs for reading in exact_readings(one, constants(other)))
    return vanishes_throughout(claimed - derived, derived.printed, domain, readings)
