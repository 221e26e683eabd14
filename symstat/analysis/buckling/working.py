"""A buckling analysis as steps: the equation, the factors, the modes and the effective lengths."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import sympy
from sympy import Basic, Expr

from symstat.analysis.buckling.analysis import Analysis
from symstat.analysis.buckling.numeric.critical import Critical
from symstat.analysis.buckling.staged import working as buckling_stages
from symstat.analysis.buckling.symbolic import working as buckling_stiffness
from symstat.analysis.buckling.symbolic.branches import Branch
from symstat.analysis.buckling.symbolic.characteristic import Characteristic
from symstat.analysis.buckling.symbolic.setting import load_factor
from symstat.core.errors import listing
from symstat.core.text.digits import rounded
from symstat.model.quantity import unit
from symstat.working import layout
from symstat.working.figures import DisplacedShape, FrameDrawing
from symstat.working.steps import (
    Cell,
    Derivation,
    Equation,
    Heading,
    Step,
    Text,
    equation,
    figure,
    label,
    table,
    text,
)
from symstat.working.structure import describe

DIGITS = 12
_MOST_SHOWN_TERMS = 60
_MOST_DRAWN = 12


def summary(analysis: Analysis) -> list[Step]:
    """What the terminal shows."""
    steps: list[Step] = []
    if analysis.determinant:
        steps += [Heading("Characteristic equation", 2), *buckling_stages.summary(analysis.determinant)]
        steps += _closed_forms(analysis)
    elif analysis.expanded:
        steps += [Heading("Characteristic equation", 2), *arguments(analysis.expanded)]
        steps += [*_branches(analysis.expanded), *_closed_forms(analysis)]
    if analysis.critical and analysis.factors:
        steps += [Heading("Critical factors", 2), *_numbers(analysis, analysis.critical)]
    return steps + _notes(analysis)


def glance(analysis: Analysis) -> list[Step]:
    """What a notebook shows."""
    return [*summary(analysis), *_modes(analysis)]


def document(analysis: Analysis) -> Derivation:
    frame, found = analysis.frame, analysis.attempt.expanded
    steps = describe(frame)
    if analysis.determinant:
        steps += buckling_stages.working(analysis.determinant)
    elif found and found.compressed:
        steps += _expanded(found)
    steps += _closed_forms(analysis)
    if analysis.critical and analysis.factors:
        factors, members = _numbers(analysis, analysis.critical)
        method = text(
            "The number of critical factors below a trial one is the number of negative eigenvalues of the "
            "stiffness matrix, plus those of the members with their ends clamped (Wittrick and Williams). "
            "Bisection on this count finds every root, a double one twice."
        )
        steps += [Heading("Critical factors and modes"), method, factors, *_modes(analysis)]
        steps += [Heading("Effective lengths"), _effective_length(), members]
    if notes := _notes(analysis):
        steps += [Heading("Notes"), *(map(text, analysis.notes) if analysis.factors != () else notes)]
    if "lambda" not in {symbol.name for symbol in frame.symbols}:
        steps = [_renamed(step, load_factor(frame), label("lambda")) for step in steps]
    return Derivation(frame.title or "Buckling", tuple(steps), "Linear buckling analysis")


def _expanded(found: Characteristic) -> list[Step]:
    """The working of an equation that is multiplied out."""
    steps = buckling_stiffness.axial_forces(found)
    if found.angles:
        senses = {angle.argument.tension for angle in found.angles}
        sheared = any(angle.argument.segment.shearing for angle in found.angles)
        steps += [*buckling_stiffness.stability_functions(senses, sheared), *arguments(found)]
    steps += buckling_stiffness.matrix(found)
    if found.branches:
        steps.append(Heading("Characteristic equation"))
        steps += [text(buckling_stiffness.CLEARING)] if found.angles else []
        steps += _branches(found)
    return steps


def _renamed(step: Step, old: Expr, new: Expr) -> Step:
    """On the page a letter stands for the factor."""
    if not isinstance(step, Equation | Text):
        return step
    parts = step.sides if isinstance(step, Equation) else step.parts
    changed: Any = tuple(part.xreplace({old: new}) if isinstance(part, Basic) else part for part in parts)
    return replace(step, sides=changed) if isinstance(step, Equation) else Text(changed)


def arguments(found: Characteristic) -> list[Step]:
    """What each u stands for."""
    steps: list[Step] = (
        [text("With ", found.unknown, " multiplying all the loads, let")] if found.angles else []
    )
    for angle in found.angles:
        names = listing(
            dict.fromkeys(found.reduced.frame.members[p.member].name for p in angle.argument.parts.values())
        )
        note = f"for {names}" + (", in tension" if angle.argument.tension else "")
        steps.append(equation(angle.symbol, _readable(found.arguments[angle.symbol]), note=note))
    return steps


def _readable(expr: Expr) -> Expr:
    """Decimals in place of roots of long numbers."""
    roots = [power.base for power in expr.atoms(sympy.Pow) if power.base.is_Rational]
    if not any(root > 1000 for root in roots):
        return rounded(expr)
    number, rest = expr.as_independent(*expr.free_symbols, as_Add=False)
    return number.evalf(DIGITS) * rounded(rest)


def _branches(found: Characteristic) -> list[Step]:
    branches, steps = found.branches, list[Step]()
    plain = len(branches) == 1 and branches[0].sides[1] == 0 and branches[0].multiplicity == 1
    if sum(branch.terms for branch in branches) <= _MOST_SHOWN_TERMS and not plain:
        steps += [text("The structure buckles where"), equation(rounded(found.short), 0)]
        steps.append(text("that is, where" + (" one of these holds:" if len(branches) > 1 else "")))
    else:
        steps.append(
            text("The structure buckles where" + (" one of these holds:" if len(branches) > 1 else ""))
        )
    for number, branch in enumerate(branches, 1):
        steps.append(_branch(branch, f"({number})" if len(branches) > 1 else ""))
    return steps


def _closed_forms(analysis: Analysis) -> list[Step]:
    found, steps = analysis.expanded, list[Step]()
    if not found:
        return []
    numbered = len(found.branches) > 1 and not analysis.determinant
    closed = [
        equation(found.unknown, rounded(root), note=_source(found, number * numbered, branch))
        for number, branch in enumerate(found.branches, 1)
        for root in (branch.roots if branch.series is None else [branch.series])
    ]
    if closed:
        steps += [text("Roots in closed form:"), *closed]
    lowest = analysis.lowest
    if lowest is not None and not lowest.is_Float and [lowest] != [step.sides[1] for step in closed]:
        relation = "≈" if lowest.has(sympy.Float) else "="
        steps += [
            text("The lowest critical factor is"),
            equation(found.unknown, rounded(lowest), relation=relation),
        ]
    return steps


def _branch(branch: Branch, number: str) -> Step:
    times = "" if branch.multiplicity == 1 else f"each root {branch.multiplicity} times"
    return equation(*map(rounded, branch.sides), note=" ".join(filter(None, (number, times))))


def _source(found: Characteristic, number: int, branch: Branch) -> str:
    words = [f"from ({number})"] if number else []
    return ", ".join(words + ([] if branch.series is None else [f"for {found.counter} = 1, 2, ..."]))


def written(factor: float, critical: Critical) -> str:
    """A factor to the digits that hold."""
    digits = round(-math.log10(critical.accuracy)) if critical.accuracy else DIGITS
    return f"{factor:#.{digits}g}".rstrip(".")


def _numbers(analysis: Analysis, critical: Critical) -> list[Step]:
    frame, branches = analysis.frame, analysis.expanded.branches if analysis.expanded else ()
    columns: dict[Cell, list[Cell]] = {
        "Mode": [str(number + 1) for number in range(len(critical.factors))],
        "Factor": [written(factor, critical) for factor in critical.factors],
        "Kind": [mode.kind for mode in critical.modes],
    }
    if len(branches) > 1 and any(analysis.families):
        columns["Root of"] = [", ".join(f"({n})" for n in family) for family in analysis.families]
    force, length = (f" [{name}]" if (name := unit(kind, frame)) else "" for kind in ("N", "ux"))
    L, N_cr, L_cr = label("L"), label("N", "cr"), label("L", "cr")
    rows = [
        [
            frame.members[index].name,
            critical.members[index].line.length,
            *("" if n is None else n for n in column),
        ]
        for index, column in critical.columns().items()
    ]
    header: list[Cell] = ["Member", (L, length), (N_cr, force), (L_cr, length), (L_cr, "/", L)]
    return [
        table(columns, zip(*columns.values(), strict=True)),
        table(header, rows, "Critical force and effective length of each compressed member in mode 1"),
    ]


def _effective_length() -> Step:
    N_cr = label("N", "cr")
    return text(
        "A member's critical force ",
        N_cr,
        " is its largest compression at the lowest factor. Its effective length ",
        label("L", "cr"),
        " = ",
        sympy.pi * sympy.sqrt(label("EI") / N_cr),
        " is that of the pinned column which buckles under this force. Of a haunch the least EI is taken, "
        "and of a member that tapers to a point the greatest.",
    )


def _modes(analysis: Analysis) -> list[Step]:
    frame, critical = analysis.frame, analysis.critical
    if not critical or not critical.factors:
        return []
    drawings = [
        FrameDrawing(
            frame, frame.values, f"Mode {n}: {factor:.6g}", names=False, shape=DisplacedShape(mode.curves)
        )
        for n, factor, mode in zip(range(1, _MOST_DRAWN + 1), critical.factors, critical.modes, strict=False)
    ]
    caption = "Buckling modes" if len(drawings) == len(critical.factors) else f"The first {_MOST_DRAWN} modes"
    return [
        figure(*drawings, caption=caption, columns=min(len(drawings), layout.columns(frame, frame.values)))
    ]


def _notes(analysis: Analysis) -> list[Step]:
    """Where nothing buckles, the first note is the result."""
    return [
        text("" if n == 0 and analysis.factors == () else "Note: ", note)
        for n, note in enumerate(analysis.notes)
    ]
