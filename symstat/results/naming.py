"""What an engineer would name in a frame: its sloping lengths, and ratios of stiffnesses and sizes."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import sympy
from sympy import Expr, Symbol

from symstat.assembly.typical import guessed
from symstat.core.algebra import irrational
from symstat.core.algebra.field import Field
from symstat.core.algebra.tidy import factored
from symstat.core.staging.notation import Notation
from symstat.core.staging.ratios import Ratio
from symstat.core.text.expression import X
from symstat.elements.bed import decay
from symstat.model.frame import FIXED, FREE, Frame, Member
from symstat.model.loads import OnMember

MOST_SYMBOLS = 24  # besides loads: more are never solved as one fraction unless that is asked for
_GREEK = {"f": "phi", "a": "alpha", "b": "beta", "c": "gamma", "g": "gamma", "h": "eta", "e": "epsilon"}


def notation(frame: Frame) -> Notation:
    """The letters for a frame's results."""
    letters = Notation(frame.symbols, frame.names)
    letters.curved = any(member.bend for member in frame.members)
    if not frame.symbols:
        return letters
    chords = [frame.chord(index) for index in range(len(frame.members))]
    lengths = {chord: _without_abs(_length(*chord), frame) for chord in dict.fromkeys(chords)}
    straight = {chord for member, chord in zip(frame.members, chords, strict=True) if not member.bend}
    letters.name_lengths(
        {length: _by_pythagoras(length, *chord) for chord, length in lengths.items() if chord in straight}
    )
    letters.name_decays(decay(m.foundation, m.EI) for m in frame.members if m.foundation is not None)
    if len(frame.positive) <= MOST_SYMBOLS:
        named = {chord: letters.with_lengths(length) for chord, length in lengths.items()}
        upright = sorted(zip(frame.members, chords, strict=True), key=lambda pair: pair[1][0] != 0)
        members = [(member, named[chord]) for member, chord in upright]
        letters.ratios = [*_stiffness_ratios(frame, members), *_size_ratios(frame)]
    return letters


def _length(*chord: Expr) -> Expr:
    if sum(side != 0 for side in chord) < 2:
        side = sympy.Add(*chord)
        return -side if all(term.could_extract_minus_sign() for term in sympy.Add.make_args(side)) else side
    square = sympy.Add(*(side**2 for side in chord))
    field = Field(square.free_symbols)
    return factored(irrational.sqrt(field, field(square)))


def _without_abs(length: Expr, frame: Frame) -> Expr:
    """L/cos(alpha), as the results have it. A wrong guess at the sign costs only a needless name."""
    sizes = {size: size.args[0].xreplace(guessed(frame)) for size in length.atoms(sympy.Abs)}
    return length.xreplace({size: size.args[0] * (-1 if n.is_negative else 1) for size, n in sizes.items()})


def _by_pythagoras(length: Expr, *chord: Expr) -> Expr:
    """sqrt(L**2/4 + f**2) rather than sqrt(L**2 + 4*f**2)/2."""
    sides = (-side if side.could_extract_minus_sign() else side for side in chord)
    return sympy.sqrt(sympy.Add(*(side**2 for side in sides))) if length.as_coeff_Mul()[1].is_Pow else length


def _stiffness_ratios(frame: Frame, members: list[tuple[Member, Expr]]) -> Iterator[Ratio]:
    """Everything is measured against the first column, or else the first member."""
    bending = [(member, length) for member, length in members if _is_plain(member.EI)]
    found: dict[str, list[tuple[Expr, Expr]]] = {"k": [], "epsilon": [], "gamma": [], "mu": [], "kappa": []}
    if bending:
        EI, l = bending[0][0].EI, bending[0][1]
        for member, length in members:
            own, span = (member.EI, length) if _is_plain(member.EI) else (EI, l)
            found["k"].append((own * l / (EI * span), own))
            found["epsilon"].append((own / (member.EA * span**2), member.EA))
            if member.lateral:
                found["gamma"].append((own / member.lateral.GJ, member.lateral.GJ))
            found["mu"].append((own / (member.GAs * span**2), member.GAs))
            found["kappa"] += [(joint * span / own, joint) for joint in member.joints]
        powers = [1 if frame.space.turns(freedom) else 3 for freedom in frame.space.freedoms]
        for support in frame.supports.values():
            found["kappa"] += [(k * l**n / EI, k) for k, n in zip(support.stiffness, powers, strict=True)]
    else:
        axial = [member.EA for member, _ in members if _is_plain(member.EA)]
        found["k"] = [(EA / axial[0], EA) for EA in axial]
    for letter, pairs in found.items():
        ratios = {ratio: k for ratio, k in pairs if _is_plain(k) and ratio.free_symbols}
        for number, (ratio, stiffness) in enumerate(ratios.items(), 1):
            own = sorted(ratio.free_symbols & stiffness.free_symbols, key=str)
            others = sorted(
                ratio.free_symbols - stiffness.free_symbols, key=lambda s: (s in frame.symbols, s.name)
            )
            if own or not frame.symbols.issuperset(others) or len(others) > 1:
                yield Ratio(f"{letter}_{number}" if len(ratios) > 1 else letter, ratio, (*own, *others))


def _is_plain(stiffness: Expr) -> bool:
    return stiffness is not FIXED and stiffness is not FREE and not stiffness.has(X)


def _size_ratios(frame: Frame) -> Iterator[Ratio]:
    """Of any two lengths, the smaller over the larger."""
    sizes = [coordinate for point in frame.nodes.values() for coordinate in point]
    sizes += [place for load in frame.loads if isinstance(load, OnMember) for place in load.positions]
    sizes += [member.bend.rise for member in frame.members if member.bend]
    terms = (term.as_coeff_Mul()[1] for size in sizes for term in sympy.Add.make_args(size))
    lengths = sorted({term for term in terms if isinstance(term, Symbol)}, key=str)
    values = guessed(frame)
    for small, large in combinations(sorted(lengths, key=lambda symbol: float(values[symbol])), 2):
        yield Ratio(_GREEK.get(small.name[0].lower(), "alpha"), small / large, (small,))
