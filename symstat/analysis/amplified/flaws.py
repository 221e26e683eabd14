"""The slope of each member in the imperfect frame, in closed form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import sympy
from sympy import Expr, S

from symstat.analysis.buckling.energy import Part, energy
from symstat.analysis.buckling.factor import lowest_factor
from symstat.analysis.buckling.symbolic.setting import Setting
from symstat.analysis.nonlinear.imperfect import buckled
from symstat.assembly.structure import Structure
from symstat.assembly.typical import guessed, typical
from symstat.core.algebra import elimination
from symstat.core.algebra.linear import Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.errors import MethodError, SymstatError
from symstat.core.text.expression import X
from symstat.elements.beam_column.closed_forms import XI, U, bending
from symstat.elements.beam_column.functions import at_rest
from symstat.elements.straight import Chord
from symstat.model.frame import Frame
from symstat.model.imperfections import InitialBow, InitialMode
from symstat.model.spaces import Axis

NUMBERS = "Give every symbol a value, and leave out --exact"


def initial_slopes(frame: Frame, setting: Setting, structure: Structure) -> list[Expr]:
    """Functions of x, against the members of the perfect frame."""
    slopes = [S.Zero] * len(frame.members)
    for flaw in frame.imperfections:
        if isinstance(flaw, InitialBow):
            L = structure.axes[flaw.member].length.expr()
            shape = flaw.deflection(X / L).diff(X)
            shapes = [shape if index == flaw.member else 0 for index in range(len(slopes))]
        elif isinstance(flaw, InitialMode):
            shapes = _ClosedMode(setting, flaw).slopes()
        else:
            shapes = [-(axis.sin**2).expr() for axis in structure.axes]
        slopes = [slope + flaw.size[0] * shape for slope, shape in zip(slopes, shapes, strict=True)]
    return slopes


class _ClosedMode:
    """The lowest mode, where its factor has a closed form and makes every u a number.

    Each bending under force has an amplitude of its own among the unknowns, since its stiffness may be
    infinite at that u.
    """

    def __init__(self, setting: Setting, flaw: InitialMode) -> None:
        self.setting, self.flaw, self.field, frame = setting, flaw, setting.field, setting.frame
        if flaw.mode > 1:
            raise self._refusal("only the lowest mode is derived in symbols")
        if setting.in_stages or not (lowest := lowest_factor(frame)).closed:
            raise self._refusal("its critical factor has none")
        self.factor, whole = self.field(lowest.expr), energy(frame, setting.lines, self.field)
        if len(whole.parts) > len(frame.members):
            raise self._refusal("an axial force changes within a member")
        self.parts, self.reducer = whole.parts, Reducer({dof: n for n, dof in enumerate(whole.dofs)}.get)
        for constraint in whole.constraints:
            self.reducer.add(constraint)
        self.rows: dict[object, Linear] = defaultdict(Linear)
        self.curves: list[list[tuple[Linear, Expr]]] = []  # by member: each size, with a deflection over L
        for k, form in whole.springs:
            self._resist(form * k, form)
        for part in self.parts:
            self._resist(
                part.chord * -(self.factor * part.segment.compression * part.segment.length), part.chord
            )
            self.curves.append([(part.chord, XI), *self._bent(part)])
        self.solved = elimination.solve(self.field, list(self.rows.values()), list(self.rows))
        if len(self.solved.free) != 1:
            raise self._refusal("several modes share its factor")

    def _refusal(self, cause: str) -> SymstatError:
        return self.flaw.place.error(f"this mode has no closed form, since {cause}", MethodError, NUMBERS)

    def _resist(self, force: Linear, deformation: Linear) -> None:
        for dof, share in deformation.substitute(self.reducer.solved).items():
            self.rows[dof] += force.substitute(self.reducer.solved) * share

    def _bent(self, part: Part[Rat]) -> Iterator[tuple[Linear, Expr]]:
        segment, field = part.segment, self.field
        if segment.EI is None:
            return
        rho = segment.rho(self.factor).expr()
        if not rho.is_number or segment.shearing:
            raise self._refusal("its waves depend on the stiffnesses")
        if rho == 0:
            for k, form in zip(segment.stiffness(*map(field, at_rest())), part.bendings, strict=True):
                self._resist(form * k, form)
            return
        for number, (state, form) in enumerate(zip(bending(bool(rho < 0)), part.bendings, strict=True)):
            above, below = sympy.fraction(state.stiffness)
            parts = (above, below, sympy.cancel(state.deflection * below) / 2)
            moment, rotation, shape = (expr.subs(U, sympy.sqrt(abs(rho))) for expr in parts)
            amplitude = Linear.of(field.one, key := f"{part.member} {number}")
            self.rows[key] = form.substitute(self.reducer.solved) - amplitude * field(rotation)
            self._resist(amplitude * (field(moment) * segment.EI / (2 * segment.length)), form)
            yield amplitude, shape

    def _value(self, form: Linear) -> Rat:
        return self.solved.value(form.substitute(self.reducer.solved), self.solved.free[0])

    def _movement(self, index: int, xi: Expr) -> tuple[Rat, Rat]:
        """ux and uy."""
        axis, field = self.setting.lines[index].axis, self.field
        assert isinstance(axis, Axis)  # the frame is plane
        chord = Chord(self.setting.frame.members[index], axis, field.one)
        along, across = chord.end(0)
        rises = ((field(shape.subs(XI, xi)) * axis.length, size) for size, shape in self.curves[index])
        along += chord.movement()[0] * field(xi)
        return axis.to_global(self._value(along), self._value(across + Linear.combine(rises)))

    def _largest(self) -> Rat:
        """The largest movement. The mode in numbers tells its place and its sense."""
        frame = self.setting.frame
        point = typical(frame, (c.expr for c in self.setting.conditions)) or guessed(frame)
        sample = buckled(frame.substitute(point), self.flaw).members
        for index, part in enumerate(self.parts):
            for xi in (S.Zero, S.One, *([S.Half] if part.segment.bends_under_force else [])):
                for axis, moved in enumerate(curve(float(xi)) for curve in sample[index]):
                    if abs(moved) > 1 - 1e-6:
                        return self._movement(index, xi)[axis] * (1 if moved > 0 else -1)
        raise self._refusal("its largest movement is neither at a node nor at the middle of a member")

    def slopes(self) -> list[Expr]:
        largest, field, slopes = self._largest(), self.field, []
        for index, part in enumerate(self.parts):
            ends = [moved for xi in (S.Zero, S.One) for moved in self._movement(index, xi)]
            sizes, L = [self._value(size) for size, _ in self.curves[index]], part.segment.length
            bends = [self._value(form) * L for form in part.bendings] + [size * L for size in sizes[1:]]
            alike = not any(bends) or all((share / largest).expr().is_number for share in (*ends, *bends))
            signs = (
                field.orders.sign(largest**2 - moved**2, "the mode's largest movement", 1) for moved in ends
            )
            if not alike or min(signs) < 0:
                raise self._refusal("the place of its largest movement depends on the symbols")
            pairs = zip(sizes, self.curves[index], strict=True)
            slope = sympy.Add(*((size / largest).expr() * shape.diff(XI) for size, (_, shape) in pairs))
            slopes.append(slope.xreplace({XI: X / L.expr()}))
        return slopes
