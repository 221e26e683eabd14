"""Mohr's analogy in the working: the fictitious forces, and the polygon of tangents."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symstat.analysis.influence import figures
from symstat.analysis.influence.mohr import ConjugateBeam, conjugate_beams, suits
from symstat.analysis.influence.study import Study
from symstat.working.figures import Drawing
from symstat.working.layout import Values
from symstat.working.steps import Cell, Heading, Step, Table, figure, label, sentence

_MOST_MEMBERS = 12
_ROUNDING = 1e-11  # of the largest number in a column


@dataclass(frozen=True)
class MohrPlot(Drawing):
    """The curvature with its fictitious forces, above the `line` in its tangent polygon."""

    painter = "mohr"

    line: figures.PathPlot
    beams: Sequence[ConjugateBeam]


def mohr_steps(study: Study, values: Values, drawn: bool) -> Iterator[Step]:
    """Nothing where the analogy does not suit, or the line has no curvature."""
    if len(study.line.path) - 1 > _MOST_MEMBERS or not suits(study.line):
        return
    beams = conjugate_beams(study.line, values)
    if not any(force.start != force.end for beam in beams for force in beam.forces):
        return
    kappa, phi, numbers = label("kappa"), label("Phi"), figures.made_up(study, values)
    yield Heading("Mohr's analogy")
    yield sentence(
        "The line's curvature {} is M/EI of the movement, times the part of the unit force that acts towards "
        "the member's local -y side. Taken as a load on each member, it has the line as its moment diagram, "
        "counted from the closing line between the member's moved ends. Each area of one sign acts at its "
        "centroid as a fictitious force {}, and so does the kink of a cut.",
        kappa,
        phi,
    )
    yield sentence(
        "Each {} is the angle between two tangents, which meet under it and touch the line at the borders "
        "of its area. The first tangent of a member has the slope of the closing line plus the fictitious "
        "reaction.{}{}",
        phi,
        " The polygon jumps with the line at the cut." if any(beam.jump for beam in beams) else "",
        [" The numbers are for ", *numbers, "."] if numbers else "",
    )
    yield _table(beams)
    if drawn:
        yield figure(MohrPlot(figures.line_plot(study, values), beams))


def _table(beams: Sequence[ConjugateBeam]) -> Table:
    steepest = max(abs(slope) for beam in beams for slope in beam.slopes)
    highest = max(abs(y) for beam in beams for _, y in beam.polygon)

    def clean(value: float, largest: float) -> float:
        return value if abs(value) > _ROUNDING * largest else 0.0

    rows: list[tuple[Cell, ...]] = []
    rules, count = [], 0
    for beam in beams:
        rules.append(len(rows))
        (start, first), (end, last) = beam.closing
        slopes = [clean(slope, steepest) for slope in beam.slopes]
        rows.append((beam.name, "start", "", "", "", start, clean(first, highest), slopes[0]))
        for force, slope in zip(beam.forces, slopes[1:], strict=True):
            count += 1
            span = ("kink", "") if force.start == force.end else (force.start, force.end)
            corner = clean(beam.ordinate(force.centroid), highest)
            rows.append(("", label("Phi", count), *span, force.size, force.centroid, corner, slope))
        rows.append(("", "end", "", "", "", end, clean(last, highest), ""))
    header = ("Member", "Corner", "From", "To", label("Phi"), "At", "Ordinate", "Next slope")
    return Table(
        header, tuple(rows), "The tangent polygon, with places along the path", rules=tuple(rules[1:]), keys=2
    )
