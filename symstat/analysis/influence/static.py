"""The static method: an influence line by its definition (Gidak and Šamec, 5.1).

The unit force stands at a symbolic place on each part of the path in turn, and the frame is solved for it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import sympy
from sympy import Rational, S, Symbol

from symstat.analysis.influence.curve import curve
from symstat.analysis.influence.figures import drawing_numbers
from symstat.analysis.influence.line import LinePart
from symstat.analysis.influence.release import solve
from symstat.analysis.influence.study import Study
from symstat.analysis.influence.working import displacement_steps
from symstat.analysis.linear.exact import Exact
from symstat.assembly.structure import Structure
from symstat.core.algebra.tidy import factored
from symstat.core.errors import MethodError
from symstat.core.limits import checkpoint
from symstat.model.frame import Ordering
from symstat.model.loads import PointLoad
from symstat.working import forms
from symstat.working.steps import Heading, Step, Words, label, sentence, text

_MOST_WORKED = 4  # members whose equations are printed
_SHARES = [Rational(n, 11) for n in (1, 3, 6, 8, 10)]  # of a part, where the two lines are compared
_ROUNDING = 1e-8


class Stand(NamedTuple):
    """The frame solved with the unit force on one part of the path."""

    part: LinePart
    solution: Exact


class StaticMethod:
    def __init__(self, study: Study) -> None:
        if study.quadrature:
            cause = "The static method needs closed forms, since the place of its force is a symbol."
            raise MethodError(cause, advice="Leave out --quadrature, or use --method displacement.")
        for member in (member for member in study.frame.members if member.foundation is not None):
            cause = f"member {member.name} lies on a bed, for which the static method's formulas are too long"
            raise member.place.error(cause, MethodError, "Use --method displacement")
        self.study, taken = study, study.frame.symbols | study.frame.names.keys()
        names = (Symbol(f"xi_{number}" if number else "xi") for number in count())
        self.place = next(name for name in names if name not in taken)
        parts = (part for part in study.line.stretches if part.start != part.end)
        self.stands = [Stand(part, self._solved(part)) for part in parts]
        self._confirm()

    def _solved(self, part: LinePart) -> Exact:
        checkpoint(f"solving with the force on member {part.i}-{part.j}")
        frame, angle = self.study.frame, self.study.line.angle * sympy.pi / 180
        index, reverse = frame.find_member(part.i, part.j)
        force = PointLoad(index, self.place, (sympy.cos(angle), sympy.sin(angle), S.Zero), reverse)
        margins = (self.place - part.start.expr(), part.end.expr() - self.place)
        within = (Ordering(margin, True, "the force is on this part") for margin in margins)
        return solve(Structure(replace(frame, loads=(force,), assume=(*frame.assume, *within))))

    def _confirm(self) -> None:
        """Both ways must give one line."""
        study, values = self.study, drawing_numbers(self.study)
        line, pairs = curve(study.line, values), []
        for part, solution in self.stands:
            formula = solution.at_hand(study.quantity)
            offset, start, end = (
                study.line.field.evaluate(x, values) for x in (part.offset, part.start, part.end)
            )
            for x in (start + (end - start) * share for share in _SHARES if start != end):
                pairs.append((formula.value({**values, self.place: x}) or 0.0, line(float(offset + x))))
        largest = max(abs(value) for pair in pairs for value in pair)
        if any(abs(ours - theirs) > _ROUNDING * largest for ours, theirs in pairs):
            raise MethodError(
                "The static method fails its check against the kinematic one, so neither is shown."
            )

    def steps(self, brief: bool) -> Iterator[Step]:
        study, members = self.study, []
        yield Heading("The static method")
        yield sentence(
            "The unit force is put on each member i-j of the path in turn, at the distance {} from i. The "
            "displacement method solves the frame for it, and {} is read from that solution.",
            self.place,
            Words(str(study.quantity)),
        )
        for part, solution in self.stands:
            if (part.i, part.j) not in members:
                members.append((part.i, part.j))
                yield Heading(f"The force on {part.i}-{part.j}", 2)
                yield from displacement_steps(solution) if not brief and len(members) <= _MOST_WORKED else ()
            yield sentence("For {} from {} to {}:", self.place, factored(part.start), factored(part.end))
            yield from forms.named([label("eta")], solution.shown([study.quantity]), solution)
        yield text("Müller-Breslau's principle gives the same line from a single solution.")
