"""Check the units of a chain against each other and the result, and convert them to the model's."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import sympy
from sympy import Expr, S

from symstat.core.errors import InputError
from symstat.verification import numeric
from symstat.verification.findings import Sentence
from symstat.verification.judging.dimensions import FORCE, LENGTH, describe
from symstat.verification.reading import unit_text
from symstat.verification.reading.printed import as_printed
from symstat.verification.reading.reader import Side
from symstat.verification.reading.tree import BINDING, Tree, evaluate, has_unit, is_number

if TYPE_CHECKING:
    from pint import UnitRegistry


class Mismatch(Exception):
    """Units that cannot be equal. Its arguments are the parts of a sentence."""


class Unit(NamedTuple):
    size: Expr  # in newtons and metres
    dimension: Expr


class Converted(NamedTuple):
    sides: list[Side]
    notes: list[Sentence]
    guessed: bool  # whether a unit had to be assumed, for the result or for a bare number


@cache
def _registry() -> UnitRegistry:
    from pint import UnitRegistry

    return UnitRegistry(non_int_type=Fraction)


@cache
def _measure(name: str) -> Unit:
    """A unit as pint names it. Its sizes are exact, but for the π in a degree."""
    from pint.errors import PintError

    registry = _registry()
    try:
        one = registry.Quantity(Fraction(1), registry.Unit(name))
        force, length = (int(str(one.dimensionality[base])) for base in ("[mass]", "[length]"))
        length -= force
        size = one.to(registry.newton**force * registry.meter**length).magnitude
    except (PintError, ValueError):
        raise InputError(f"'{name}' is not a unit of force or length that is known") from None
    return Unit(sympy.pi / 180 if name == "degree" else sympy.Rational(size), force * FORCE + length * LENGTH)


def measure(text: str) -> Unit:
    """A unit as the reader spells it, such as kN·m^-1."""
    factors = [(_measure(unit_text.WORDS[word]), power) for word, power in unit_text.powers_of(text)]
    return Unit(
        sympy.Mul(*(u.size**n for u, n in factors)), sympy.Add(*(u.dimension * n for u, n in factors))
    )


def _system(declared: Mapping[str, str]) -> dict[Expr, Expr]:
    """The sizes of a model's units of force and length, as far as it declares them."""
    sizes = {}
    for base in (FORCE, LENGTH):
        if name := declared.get(base.name, "").strip():
            known = name in unit_text.WORDS or (name.isascii() and name.isidentifier())
            unit = _measure(unit_text.WORDS.get(name, name)) if known else None
            if unit is None or unit.dimension != base:
                raise InputError(f"the model's unit of {base.name}, '{name}', is not known as one")
            sizes[base] = unit.size
    return sizes


def convert(
    sides: Sequence[Side],
    declared: Mapping[str, str],
    expected: Expr | None,
    of_name: Callable[[Tree], Expr | None],
) -> Converted:
    """The sides in one system of units: the model's, or else that of the first side that has a unit.

    `expected` is the dimension of the result, and `of_name` gives that of a letter; None where unknown.
    """
    measured = [side for side in sides if has_unit(side.tree)]
    dimension = _common(sides, expected, of_name)
    system = _system(declared)
    used = (
        measure(node.text).dimension for side in measured for node in side.tree.walk() if node.kind == "unit"
    )
    is_declared = bool(system) and all(one.free_symbols <= system.keys() for one in used)

    def size(text: str) -> Expr:
        unit = measure(text)
        return unit.size / sympy.Mul(
            *(s ** unit.dimension.coeff(b) for b, s in system.items() if is_declared)
        )

    closing = {side: side.tree.parts[1].text for side in sides if side.tree.kind == "in"}
    first = next(iter(closing.values()), "")
    own = size(first) if first and not is_declared and measure(first).dimension != 0 else S.One
    done = {side: _scaled(side, size, 1 / own) for side in measured}
    notes: list[Sentence] = []
    guessed = False
    for place, side in enumerate(sides):
        neighbour = next((s for s in (*sides[place:], *sides[place::-1]) if s in closing), None)
        if side not in done and neighbour and is_number(side.tree):
            theirs = _scaled(side, size, size(closing[neighbour]) / own)
            plain = is_declared or measure(closing[neighbour]).dimension == 0
            done[side] = _nearer(done[neighbour], side, theirs) if plain else theirs
            guessed |= not plain
        elif side not in done:
            guessed |= not is_declared and dimension != 0
    if is_declared and any(size(text) != 1 for text in closing.values()):
        notes.append((f"Numbers are converted to the model's {' and '.join(declared.values())}.",))
    elif own != 1 and any(closing.get(side) != first for side in measured):
        notes.append((f"Numbers are converted to {unit_text.pretty(first)}.",))
    if expected is not None and not is_declared and dimension != 0:
        guessed, taken = True, unit_text.pretty(first) if first else "newtons and metres"
        notes.append((f"No [units] are declared, so the result is taken to be in {taken}.",))
    return Converted([done.get(side, side) for side in sides], notes, guessed)


def in_model_units(tree: Tree, declared: Mapping[str, str]) -> Expr:
    """The value of a bound or a place, which may carry a unit."""
    side = Side(tree, evaluate(tree))
    if side.value.is_Matrix:
        raise InputError("a matrix stands in its range")
    if not has_unit(tree):
        return side.value
    used = (measure(node.text).dimension for node in tree.walk() if node.kind == "unit")
    if not all(dimension.free_symbols <= _system(declared).keys() for dimension in used):
        raise InputError("its range or its place has a unit, but no [units] are declared")
    return convert([side], declared, None, lambda name: None).sides[0].value


def _scaled(side: Side, size: Callable[[str], Expr], scale: Expr) -> Side:
    tree = side.tree.swap({n: replace(n, value=size(n.text)) for n in side.tree.walk() if n.kind == "unit"})
    tree = tree if scale == 1 else Tree("in", (tree, Tree("unit", value=scale)))
    return replace(side, tree=tree, value=evaluate(tree))


def _nearer(goal: Side, *choices: Side) -> Side:
    """A bare number may be in the model's units, or in those that follow it."""
    if goal.value.free_symbols or any(side.value.is_Matrix for side in (goal, *choices)):
        return choices[0]
    return min(choices, key=lambda side: float(abs(numeric.sharp(side.value - goal.value, {}))))


def _common(
    sides: Sequence[Side], expected: Expr | None, of_name: Callable[[Tree], Expr | None]
) -> Expr | None:
    """The dimension that all the sides have."""
    known, owner = expected, "the result"
    for tree in sorted((side.tree for side in sides), key=has_unit):
        if not has_unit(tree) and (is_number(tree) or known is not None):
            continue
        found, shown = _dimension(tree, of_name), as_printed(tree)
        if tree.kind == "in":
            closing = measure(tree.parts[1].text).dimension
            if closing in (known, found) or found is None:  # the unit of the whole, and no factor
                found, shown = closing, unit_text.pretty(tree.parts[1].text)
        if known is None:
            known, owner = found, shown
        elif found is not None and found != known:
            theirs, ours = describe(found), describe(known)
            raise Mismatch("The units differ: ", shown, f" is {theirs}, but ", owner, f" is {ours}.")
    return known


def _dimension(node: Tree, of_name: Callable[[Tree], Expr | None]) -> Expr | None:
    if node.kind == "unit":
        return measure(node.text).dimension
    if node.value is not None:
        return of_name(node) if node.kind == "name" or node.value.free_symbols else S.Zero
    if node.kind == "cases":
        values = [case.parts[0] for case in node.parts]
        return _of_sum(values, [_dimension(value, of_name) for value in values])
    found = [_dimension(part, of_name) for part in node.parts]
    if node.kind in BINDING:
        return None if node.kind == "integral" else found[0]
    if node.kind == "+":
        return _of_sum(node.parts, found)
    parts = [part for part in found if part is not None]
    if len(parts) < len(found) or node.kind in ("matrix", "row"):
        return None
    if node.kind == "in" and not is_number(node.parts[0]) and parts[0] == parts[1]:
        return parts[0]
    if node.kind in ("*", "in", "-"):
        return sympy.Add(*parts)
    if node.kind in ("/", "derivative"):
        return parts[0] - parts[1] * int(node.text or 1)
    power = evaluate(node.parts[1]) if node.parts[1:] else {"sqrt": S.Half, "Abs": S.One}.get(node.text)
    if power is None and parts[0] != 0 and has_unit(node) and is_number(node):
        raise Mismatch("The units differ: ", as_printed(node), " needs a pure number.")
    return S.Zero if power is None else parts[0] * power if power.is_Rational else None


def _of_sum(terms: Sequence[Tree], dimensions: Sequence[Expr | None]) -> Expr | None:
    known = {term: found for term, found in zip(terms, dimensions, strict=True) if found is not None}
    measured = [term for term in known if has_unit(term)]
    if not measured:
        return next((found for found in known.values() if found != 0), dimensions[0])
    first = measured[0]
    for term in (term for term in measured if known[term] != known[first]):
        raise Mismatch("The units differ: ", as_printed(first), " and ", as_printed(term), " are added.")
    if known[first] != 0 and any(is_number(t) and not has_unit(t) and evaluate(t) != 0 for t in terms):
        raise InputError("a number without a unit is added to one that has a unit")
    return known[first]
