"""Simović's deformation checks: no two rollers come closer, and the foot does not turn.

Each is the work of a unit state, which is in balance without any load, on the deformations that the final
moments give the members. Such a state does no work on the unknown movements, but does on imposed ones.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from symstat.core.algebra.linear import ONE, Linear
from symstat.core.text.digits import rough
from symstat.elements.beam import END, START
from symstat.methods.relaxation.distribution import decimals
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.simovic.strut import HalfFrame
from symstat.methods.relaxation.system import End, Vector, eliminate, varying
from symstat.model.frame import Frame
from symstat.model.spaces import UX
from symstat.working import forms, layout
from symstat.working.figures import Caption, Diagram, FrameDrawing
from symstat.working.steps import Heading, Label, Step, Table, figure, label, sentence

_MOST_DRAWN = 6
_IMPOSED = "Imposed movement"


class UnitState(NamedTuple):
    name: Label  # of the movement that it measures
    moments: Linear  # by end


def unit_states(locked: Locked, half: HalfFrame) -> Iterator[UnitState]:
    """A pair of unit forces at each two rollers in turn, and a unit moment at a fixed foot."""
    points, system = locked.structure.geometry.points, half.system
    lever = points[half.beams[0].far][UX] - points[half.beams[0].joint][UX]
    ends = [end for end in system.ends if varying(system.forms[end])]
    balances = [Linear({end: form[end] for end in ends if end in form}) for form in system.balances.values()]

    def under(forces: dict[End, int]) -> Linear:
        """The moments under upward forces at the ends of the beams."""
        given = {beam: Linear.of(-lever * forces.get(beam, 0)) for beam in half.beams}
        found = given | eliminate([form.substitute(given) for form in balances], ends)
        return Linear({end: form[ONE] for end, form in found.items() if form})

    for lower, upper in pairwise(half.beams):
        yield UnitState(label("delta", lower.far, upper.far), under({lower: 1, upper: -1}))
    if half.foot in ends:
        moments = under({half.beams[0]: 1})
        if half.foot in moments:
            yield UnitState(label("varphi", half.foot.joint), moments * (1 / moments[half.foot]))
        else:  # a foot on the axis takes no moment from the roller
            yield UnitState(label("delta", half.beams[0].far), moments)


def gaps(locked: Locked, unit: UnitState, final: Vector) -> dict[str, float]:
    """What each member, and any imposed movement, adds to the movement that the unit state measures."""
    found: dict[str, float] = {}
    imposed = locked.field.zero
    for index in locked.members:
        ends, name = (
            dict(zip((START, END), locked.ends(index), strict=True)),
            locked.frame.members[index].name,
        )
        moments: Vector = {b: final.get(end, 0.0) for b, end in ends.items()}
        moments[ONE] = 1.0
        for b in (b for b, end in ends.items() if end in unit.moments):
            work = locked.structure.laws[index].between_nodes(b) * unit.moments[ends[b]]
            found[name] = found.get(name, 0.0) + sum(locked.number(c) * moments[k] for k, c in work.items())
            turned = locked.structure.deformations(index)[b].substitute(locked.kinematics.motion)
            imposed -= unit.moments[ends[b]] * turned.get(ONE, 0)
    return found | ({_IMPOSED: locked.number(imposed)} if imposed else {})


def check_steps(locked: Locked, half: HalfFrame, final: Vector, frame: Frame) -> Iterator[Step]:
    units = list(unit_states(locked, half))
    columns = [gaps(locked, unit, final) for unit in units]
    largest = [max(map(abs, column.values())) for column in columns]
    if not any(largest):
        return
    yield Heading("Deformation checks")
    yield sentence(
        "The supports must keep their places: {} is how far two rollers come closer, and {} how far the foot "
        "turns. By the reduction theorem each is the product of the final diagram, over EI, with that of a "
        "pair of unit forces or of a unit moment on a statically determinate part.",
        label("delta"),
        label("varphi"),
    )
    values = layout.drawing_values(frame)
    yield figure(
        *(_drawing(locked, unit, values) for unit in units[:_MOST_DRAWN]), columns=min(len(units), 3)
    )
    pairs = [(column, decimals(size)) for column, size in zip(columns, largest, strict=True)]
    places = [p for p in (*(m.name for m in locked.frame.members), _IMPOSED) if any(p in c for c in columns)]
    rows = [(place, *(write(c[place]) if place in c else "" for c, write in pairs)) for place in places]
    rows.append(("Sum", *(write(sum(column.values())) for column, write in pairs)))
    yield Table(("Member", *(unit.name for unit in units)), tuple(rows), rules=(len(places),))
    left = max(abs(sum(column.values())) for column in columns) / max(largest)
    yield sentence("Each sum should be zero. The iteration leaves {} of the largest term.", rough(left))


def _drawing(locked: Locked, unit: UnitState, values: layout.Values) -> FrameDrawing:
    field, curves = locked.field, {}
    labels: list[tuple[int, float, Caption]] = []
    for index in locked.members:
        first, last = (unit.moments.get(end, field.zero) for end in locked.ends(index))
        if first or last:
            sizes = (locked.structure.axes[index].length, -first, last)
            length, start, end = (float(field.evaluate(size, values)) for size in sizes)
            curves[index] = [(0.0, start), (length, end)]
            place, size, M = (0.0, start, -first) if abs(start) >= abs(end) else (length, end, last)
            labels.append((index, place, forms.written(M if size > 0 else -M)))
    diagram = Diagram(curves, side=-1, labels=labels)
    return FrameDrawing(locked.frame, values, (label("m"), " for ", unit.name), diagram=diagram)
