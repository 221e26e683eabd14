"""What a formula says beside its value: a magnitude, an EI before its label, a place, an arrow, a range.

Each changes what is claimed, so each is put into the result or into the domain before the sides are judged.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import sympy
from sympy import Expr, Symbol

from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError
from symstat.core.text.expression import X
from symstat.verification import numeric
from symstat.verification.findings import Sentence, listed
from symstat.verification.judging import senses, units
from symstat.verification.judging.dimensions import FORCE
from symstat.verification.proving.identity import compare
from symstat.verification.proving.pieces import pieces
from symstat.verification.reading.printed import as_printed
from symstat.verification.reading.reader import Reading, Side, read_stiffness
from symstat.verification.reading.tree import Tree, as_text, constant, evaluate, free_symbols, links
from symstat.verification.target import Target

TreeChange = Callable[[Tree], Tree]


@dataclass(frozen=True)
class Assertion:
    """The sides of a formula with what they must equal: its `equals`, or else the target's result."""

    reading: Reading
    equals: tuple[Side, ...]
    target: Target
    notes: tuple[Sentence, ...] = ()

    @property
    def sides(self) -> tuple[Side, ...]:
        return (*self.equals, *self.reading.sides)

    def noting(self, *note: str | Expr) -> Assertion:
        return replace(self, notes=(*self.notes, note))

    def with_sides(self, change: TreeChange) -> Assertion:
        sides = tuple(_changed(side, change) for side in self.sides)
        count = len(self.equals)
        return replace(self, reading=replace(self.reading, sides=sides[count:]), equals=sides[:count])

    def with_result(self, change: TreeChange) -> Assertion:
        target = copy(self.target)
        target.derived = None if target.derived is None else evaluate(change(constant(target.derived)))
        return replace(self, equals=tuple(_changed(side, change) for side in self.equals), target=target)


def _changed(side: Side, change: TreeChange) -> Side:
    """The unit that ends a side stays at its end."""
    old = side.tree
    tree = replace(old, parts=(change(old.parts[0]), old.parts[1])) if old.kind == "in" else change(old)
    return side if tree is old else replace(side, tree=tree, value=evaluate(tree))


def _negated(tree: Tree) -> Tree:
    return Tree("-", (tree,))


def meanings(claimed: Assertion) -> Iterator[Assertion]:
    """What a formula claims. Any that follow the first are other customs, by which it may hold instead."""
    claimed = within(_at_places(_with_stiffness(claimed)), claimed.reading.orders)
    for meant in _directed(_as_magnitude(claimed)):
        yield meant
        yield from _with_numbers(meant)


def _with_stiffness(claimed: Assertion) -> Assertion:
    """In EI v = ..., a result that is a movement is the v. One with a force in it is the whole left side."""
    labels, target = claimed.reading.labels, claimed.target
    if target.derived is None or not any(label.stiffness for label in labels):
        return claimed
    if (dimension := target.dimension()) is not None and dimension.has(FORCE):
        return claimed
    if dimension is None or not all(label.before == labels[0].before for label in labels):
        raise InputError(f"it is not clear whether the result is {labels[0].name}, or {labels[0]}")
    stiffness = read_stiffness(labels[0], target.vocabulary)
    scaled = claimed.with_result(lambda result: Tree("*", (stiffness, result)))
    scaled.target.stiffness = stiffness
    return scaled


def _at_places(claimed: Assertion) -> Assertion:
    settings: dict[Symbol, Expr] = {}
    for name, tree in claimed.reading.places:
        target, symbol = claimed.target, name.value
        value = units.in_model_units(tree, target.source.units).xreplace(settings)
        is_fixed = symbol == X and target.derived is not None and not target.varies
        known = senses.place(target) if is_fixed else None if symbol.is_Symbol else symbol
        if known is not None:
            gap = (known - value).xreplace(settings)
            gap = gap if value.free_symbols else gap.xreplace(target.values)
            if not compare(
                numeric.guarded(gap), sympy.S.Zero, target.domain.including(gap.free_symbols)
            ).holds:
                raise InputError(
                    f"it says {name.spelling} = {as_text(tree)}, but the result is not taken there"
                )
        if symbol.is_Symbol:
            settings[symbol] = value
            claimed = _put(claimed, name, value)
    return claimed.noting("It is judged only at ", *listed(settings), ".") if settings else claimed


def _put(claimed: Assertion, name: Tree, value: Expr) -> Assertion:
    def placed(side: Tree) -> Tree:
        return Tree("between", (side, name, constant(value))) if name.value in free_symbols(side) else side

    result = replace(claimed, equals=()).with_result(placed)
    return replace(claimed.with_sides(placed), target=result.target.restricted(settings={name.value: value}))


def within(claimed: Assertion, orders: Sequence[Tree]) -> Assertion:
    """The claim where its ranges hold. One that reaches below zero lets a letter of plain algebra do so."""
    if not orders:
        return claimed
    target, conditions, signed = claimed.target, [], set(claimed.target.domain.signed)
    for order in orders:
        for pair in links(order):
            low, high = (units.in_model_units(end, target.source.units) for end in pair)
            conditions.append(Condition(high - low, ">=", f"{as_text(order)} does not hold"))
            below = high.free_symbols if _is_negative(pair[0]) else set()
            below |= low.free_symbols if high == 0 or _is_negative(pair[1]) or low.has(sympy.Abs) else set()
            if target.source.declares and high.is_Symbol and below - signed:
                raise InputError(f"its range {as_text(order)} reaches below zero, and {high} does not")
            signed |= set() if target.source.declares else below
    return replace(claimed, target=target.restricted(conditions, signed))


def cases(claimed: Assertion) -> Iterator[Assertion]:
    """Each case where it applies, so that none hides behind another. 'Otherwise' needs them all together."""
    found = [node for side in claimed.sides for node in side.tree.walk() if node.kind == "cases"]
    for node in found:
        for value, *orders in (case.parts for case in node.parts if case.parts[1:]):
            one = claimed.with_sides(partial(Tree.swap, changes={node: value}))
            shown = [part for order in orders for part in (" and ", as_printed(order))][1:]
            yield replace(within(one, orders), notes=(("This is its case ", *shown, "."),))
    if not found or any(not case.parts[1:] for node in found for case in node.parts):
        yield replace(claimed, notes=())


def _as_magnitude(claimed: Assertion) -> Assertion:
    first, target = claimed.reading.sides[0].tree, claimed.target
    is_size = first.text == "Abs" and first.parts[0].kind in ("name", "value")
    is_named = is_size and len(claimed.reading.sides) > 1 and not evaluate(first.parts[0]).is_Symbol
    if not (is_named or any(label.is_magnitude for label in claimed.reading.labels)):
        return claimed
    if target.source.signed:
        claimed = replace(claimed, target=target.restricted(signed=()))
    claimed = claimed.noting(
        f"It is judged as a magnitude{', for positive loads' * bool(target.source.signed)}."
    )
    if claimed.reading.direction:
        return claimed
    claimed = claimed.with_result(lambda result: Tree("call", (result,), "Abs"))
    size, target = claimed.target.derived, claimed.target
    if size is not None and not numeric.is_opaque(size) and not any(v < 0 for v in target.values.values()):
        found = [piece for (piece,), _ in islice(pieces([size], target.domain), 2)]
        target.derived = found[0] if len(found) == 1 else size
    return claimed


def _is_negative(tree: Tree) -> bool:
    """Whether it is printed with a minus before it."""
    return tree.kind == "-" or (tree.kind in ("*", "/", "in") and _is_negative(tree.parts[0]))


def _directed(claimed: Assertion) -> Iterator[Assertion]:
    """An arrow tells which way the value is counted. In -5 = 5 ↓ it tells that of the last side alone."""
    direction, sides = claimed.reading.direction, claimed.reading.sides
    if not direction:
        yield claimed
        return
    if _is_negative(sides[-1].tree):
        raise InputError(
            f"a minus beside a direction ({direction}) is ambiguous: it may say the same, or reverse it"
        )
    if claimed.target.derived is None:
        is_against = direction not in senses.OPPOSITES
        yield claimed.noting("Its direction is not judged, since no model says which way is positive.")
    else:
        is_against = senses.sense(direction, claimed.target) < 0
        counted = claimed.with_result(_negated) if is_against else claimed
        yield counted.noting(f"Its value is counted positive {direction}.")
    if is_against and sides[1:] and _is_negative(sides[-2].tree):
        reading = replace(claimed.reading, sides=(*sides[:-1], _changed(sides[-1], _negated)))
        yield replace(claimed, reading=reading).noting(
            f"Its last side alone is counted positive {direction}."
        )


def _with_numbers(claimed: Assertion) -> Iterator[Assertion]:
    """A side of numbers and of results that were given as numbers, such as 4 R_A - 120, is a number too."""
    target = claimed.target

    def as_number(tree: Tree) -> Tree:
        names = [node for node in tree.walk() if node.value is not None and node.value.free_symbols]
        results = [node.spelling and target.recalled.get(node.spelling.loose) for node in names]
        if (
            not all(result and result.is_number for result in results)
            or free_symbols(tree) - target.values.keys()
        ):
            return tree
        return tree.swap({node: constant(node.value.xreplace(target.values)) for node in names})

    if target.recalled:
        numeric_sides = claimed.with_sides(as_number)
        if any(new.value != old.value for new, old in zip(numeric_sides.sides, claimed.sides, strict=True)):
            yield numeric_sides
