"""A buckling analysis as steps: the equation, the factors, the modes and the effective lengths."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import sympy
from sympy import Basic, Expr

from symstat.analysis.buckling.analysis import Analysis
from symstat.analysis.buckling.numeric.critical import Critical
from symstat.analysis.buckling.staged import working as staged
from symstat.analysis.buckling.staged.equation import Determinant
from symstat.analysis.buckling.symbolic import working as expanded
from symstat.analysis.buckling.symbolic.setting import load_factor
from symstat.core.text.digits import DRAWN, number, rounded
from symstat.model.quantity import unit
from symstat.working import layout
from symstat.working.figures import DisplacedShape, FrameDrawing
from symstat.working.steps import (
    Cell,
    Derivation,
    Equation,
    Heading,
    Inline,
    Step,
    Text,
    equation,
    figure,
    label,
    sentence,
    table,
    text,
)
from symstat.working.structure import describe

_MOST_DRAWN = 12


def summary(analysis: Analysis) -> list[Step]:
    """What the terminal shows."""
    steps: list[Step] = []
    if found := analysis.shown:
        lines = staged.summary(found) if isinstance(found, Determinant) else expanded.summary(found)
        steps += [Heading("Characteristic equation", 2), *lines, *_closed_forms(analysis)]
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
        steps += staged.working(analysis.determinant)
    elif found and found.reduced.compressed:
        steps += expanded.working(found)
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


def _renamed(step: Step, old: Expr, new: Expr) -> Step:
    """On the page a letter stands for the factor."""

    def changed(parts: tuple[Inline, ...]) -> tuple[Inline, ...]:
        return tuple(part.xreplace({old: new}) if isinstance(part, Basic) else part for part in parts)

    if isinstance(step, Equation):
        return replace(step, sides=changed(step.sides))
    return Text(changed(step.parts)) if isinstance(step, Text) else step


def _closed_forms(analysis: Analysis) -> Iterator[Step]:
    if not (found := analysis.expanded):
        return
    numbered, closed = len(found.branches) > 1 and not analysis.determinant, []
    for n, branch in enumerate(found.branches, 1):
        periodic = branch.series is not None
        note = ", ".join([f"from ({n})"] * numbered + [f"for {found.counter} = 1, 2, ..."] * periodic)
        for root in [branch.series] if periodic else branch.roots:
            closed.append(equation(found.unknown, rounded(root), note=note))
    if closed:
        yield text("Roots in closed form:")
        yield from closed
    lowest = analysis.lowest
    if lowest is not None and not lowest.is_Float and [lowest] != [step.sides[1] for step in closed]:
        yield text("The lowest critical factor is")
        yield equation(found.unknown, rounded(lowest), relation="≈" if lowest.has(sympy.Float) else "=")


def written(factor: float, critical: Critical) -> str:
    """A factor to the digits that hold."""
    digits = round(-math.log10(critical.accuracy)) if critical.accuracy else expanded.FACTOR_DIGITS
    return f"{factor:#.{digits}g}".rstrip(".")


def _numbers(analysis: Analysis, critical: Critical) -> list[Step]:
    frame, branches = analysis.frame, analysis.expanded.branches if analysis.expanded else ()
    columns: dict[Cell, list[Cell]] = {
        "Mode": [str(k + 1) for k in range(len(critical.factors))],
        "Factor": [written(factor, critical) for factor in critical.factors],
        "Kind": [mode.kind for mode in critical.modes],
    }
    if len(branches) > 1 and any(analysis.families):
        columns["Root of"] = [", ".join(f"({n})" for n in family) for family in analysis.families]
    force, length = (f" [{name}]" if (name := unit(kind, frame)) else "" for kind in ("N", "ux"))
    L, N_cr, L_cr = label("L"), label("N", "cr"), label("L", "cr")
    rows = []
    for index, column in critical.columns().items():
        name, own = frame.members[index].name, critical.members[index].line.axis.length
        rows.append([name, own, *("" if value is None else value for value in column)])
    header: list[Cell] = ["Member", (L, length), (N_cr, force), (L_cr, length), (L_cr, "/", L)]
    caption = "Critical force and effective length of each compressed member in mode 1"
    return [table(columns, zip(*columns.values(), strict=True)), table(header, rows, caption)]


def _effective_length() -> Step:
    N_cr = label("N", "cr")
    said = (
        "A member's critical force {} is its largest compression at the lowest factor. Its effective length "
        "{} = {} is that of the pinned column which buckles under this force. Of a haunch the least EI is "
        "taken, and of a member that tapers to a point the greatest."
    )
    return sentence(said, N_cr, label("L", "cr"), sympy.pi * sympy.sqrt(label("EI") / N_cr))


def _modes(analysis: Analysis) -> list[Step]:
    frame, critical = analysis.frame, analysis.critical
    if not critical or not critical.factors:
        return []
    drawings = []
    for k, mode in enumerate(critical.modes[:_MOST_DRAWN]):
        title, shape = f"Mode {k + 1}: {number(critical.factors[k], DRAWN)}", DisplacedShape(mode.curves)
        drawings.append(FrameDrawing(frame, frame.values, title, names=False, shape=shape))
    caption = "Buckling modes" if len(drawings) == len(critical.factors) else f"The first {_MOST_DRAWN} modes"
    columns = min(len(drawings), layout.columns(frame, frame.values))
    return [figure(*drawings, caption=caption, columns=columns)]


def _notes(analysis: Analysis) -> list[Step]:
    """Where nothing buckles, the first note is the result."""
    result = 1 if analysis.factors == () else 0
    return [text("Note: " * (n >= result), note) for n, note in enumerate(analysis.notes)]
