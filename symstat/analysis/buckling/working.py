"""A buckling analysis as steps: the equation, the factors, the modes and the effective lengths."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import sympy
from sympy import Basic, Expr

from symstat.analysis.buckling.analysis import Analysis
from symstat.analysis.buckling.energy import as_it_buckles
from symstat.analysis.buckling.numeric.critical import Critical
from symstat.analysis.buckling.numeric.modes import Mode
from symstat.analysis.buckling.staged import working as staged
from symstat.analysis.buckling.symbolic import working as expanded
from symstat.analysis.buckling.symbolic.setting import load_factor
from symstat.analysis.buckling.trial import working as of_trial
from symstat.analysis.buckling.trial.quotient import EnergyQuotient
from symstat.core.text.digits import DRAWN, number, rounded
from symstat.model.quantity import unit
from symstat.model.spaces import SPACE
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
    assigned,
    equation,
    figure,
    label,
    sentence,
    table,
    text,
)
from symstat.working.structure import describe
from symstat.working.tracks import on_paper, view

_MOST_DRAWN = 12
_COUNT = text(
    "The number of critical factors below a trial one is the number of negative eigenvalues of the "
    "stiffness matrix, plus those of the members with their ends clamped (Wittrick and Williams). "
    "Bisection on this count finds every root, a double one twice."
)


Columns = dict[Cell, list[Cell]]


class Account:
    """What is told of an analysis. `mode` chooses the effective lengths, and is counted from 0."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.frame = analysis, analysis.frame

    @property
    def modes(self) -> list[Mode]:
        return self.analysis.modes

    @property
    def notes(self) -> list[str]:
        return self.analysis.notes

    def equations(self, worked: bool) -> list[Step]:
        """The characteristic equation and its roots; if `worked`, with the way to it."""
        steps = equation_steps(self.analysis, worked)
        return [Heading("Characteristic equation", 2), *steps] if steps and not worked else steps

    def labels(self) -> Columns:
        """Further columns for the table of factors."""
        roots = self.analysis.roots_of
        return {"Root of": [*roots]} if any(roots) else {}

    def summary(self, mode: int = 0, trial: EnergyQuotient | None = None, worked: bool = False) -> list[Step]:
        """What the terminal shows."""
        steps, critical = self.equations(worked), self.analysis.critical
        if critical and critical.factors:
            steps += [Heading("Critical factors", 1 if worked else 2), *[_COUNT] * worked]
            steps += [self._factors(critical)]
            if critical.columns(mode):
                steps += [*[_effective_length()] * worked, self._lengths(critical, mode)]
        return [*steps, *self._trial(trial, worked), *self._notes()]

    def glance(self) -> list[Step]:
        """What a notebook shows."""
        return [*self.summary(), *self._drawn()]

    def document(self, mode: int = 0, trial: EnergyQuotient | None = None) -> Derivation:
        frame, critical = self.frame, self.analysis.critical
        steps = [*describe(as_it_buckles(frame)), *self.equations(worked=True)]
        if critical and critical.factors:
            steps += [Heading("Critical factors and modes"), _COUNT, self._factors(critical), *self._drawn()]
        if critical and critical.columns(mode):
            steps += [Heading("Effective lengths"), _effective_length(), self._lengths(critical, mode)]
        steps += self._trial(trial, worked=True)
        if notes := self._notes():
            steps += [Heading("Notes"), *(map(text, self.notes) if self.analysis.factors != () else notes)]
        if "lambda" not in {symbol.name for symbol in frame.symbols}:
            steps = [_renamed(step, load_factor(frame), label("lambda")) for step in steps]
        return Derivation(frame.title or "Buckling", tuple(steps), "Linear buckling analysis")

    def _factors(self, critical: Critical) -> Step:
        columns: Columns = {
            "Mode": [str(k + 1) for k in range(len(critical.factors))],
            "Factor": [written(factor, critical) for factor in critical.factors],
            "Kind": [mode.kind for mode in self.modes],
        }
        columns |= self.labels()
        return table(columns, zip(*columns.values(), strict=True))

    def _lengths(self, critical: Critical, mode: int) -> Step:
        force, length = (f" [{name}]" if (name := unit(kind, self.frame)) else "" for kind in ("N", "ux"))
        L, N_cr, L_cr = label("L"), label("N", "cr"), label("L", "cr")
        rows = []
        for index, column in sorted(
            critical.columns(mode).items(), key=lambda c: c[0] % len(self.frame.members)
        ):
            plane, member = divmod(index, len(self.frame.members))
            name, own = self.frame.members[member].name, critical.members[index].line.axis.length
            name += f" about {'zy'[plane]}" if self.frame.space is SPACE else ""
            rows.append([name, own, *("" if value is None else value for value in column)])
        header: list[Cell] = ["Member", (L, length), (N_cr, force), (L_cr, length), (L_cr, "/", L)]
        caption = f"Critical force and effective length of each compressed member in mode {mode + 1}"
        return table(header, rows, caption)

    def _drawn(self) -> list[Step]:
        frame, factors = as_it_buckles(self.frame), self.analysis.factors
        if not factors:
            return []
        drawings, axes = [], view(frame, frame.values)
        for k, mode in enumerate(self.modes[:_MOST_DRAWN]):
            moved = {n: [(s, on_paper(u, axes)) for s, *u in curve] for n, curve in mode.curves.items()}
            seen = {n: [(s, u.real, u.imag) for s, u in curve] for n, curve in moved.items()}
            title, shape = f"Mode {k + 1}: {number(factors[k], DRAWN)}", DisplacedShape(seen)
            drawings.append(FrameDrawing(frame, frame.values, title, names=False, shape=shape))
        caption = "Buckling modes" if len(drawings) == len(factors) else f"The first {_MOST_DRAWN} modes"
        columns = min(len(drawings), layout.columns(frame, frame.values))
        return [figure(*drawings, caption=caption, columns=columns)]

    def _trial(self, trial: EnergyQuotient | None, worked: bool) -> list[Step]:
        if trial is None:
            return []
        steps = of_trial.steps(trial, self.frame, load_factor(self.frame), worked)
        return [Heading("Energy quotient", 1 if worked else 2), *steps]

    def _notes(self) -> list[Step]:
        """Where nothing buckles, the first note is the result."""
        result = 1 if self.analysis.factors == () else 0
        return [text("Note: " * (n >= result), note) for n, note in enumerate(self.notes)]


def equation_steps(analysis: Analysis, worked: bool) -> list[Step]:
    """The equation, and what follows from it in symbols."""
    steps, found = list[Step](), analysis.attempt.expanded
    if analysis.determinant:
        steps += (staged.working if worked else staged.summary)(analysis.determinant)
    elif found and (found.reduced.compressed if worked else found.branches):
        steps += expanded.working(found) if worked else expanded.summary(found)
    return [*steps, *_closed_forms(analysis), *_shapes(analysis)]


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


def _shapes(analysis: Analysis) -> Iterator[Step]:
    for (left, right), nodes in analysis.shapes:
        moving = [
            (label(letter, node), rounded(movements[axis]))
            for axis, letter in enumerate(("ux", "uy", "varphi"))
            for node, movements in nodes.items()
            if movements[axis] not in (0, None)
        ]
        yield sentence("The mode at {} = {} has {}.", rounded(left), rounded(right), assigned(moving))


def _effective_length() -> Step:
    N_cr = label("N", "cr")
    said = (
        "A member's critical force {} is its largest compression at the mode's factor. Its effective length "
        "{} = {} is that of the pinned column which buckles under this force. Of a haunch the least EI is "
        "taken, and of a member that tapers to a point the greatest."
    )
    return sentence(said, N_cr, label("L", "cr"), sympy.pi * sympy.sqrt(label("EI") / N_cr))
