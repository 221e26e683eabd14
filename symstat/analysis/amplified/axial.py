"""The axial forces of first order, their arguments u, and the structure whose members bend under them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cmp_to_key

import sympy
from sympy import Expr, Symbol

from symstat.analysis.amplified.flaws import initial_slopes
from symstat.analysis.buckling.energy import Segment
from symstat.analysis.buckling.symbolic.setting import Setting
from symstat.assembly.structure import Structure
from symstat.assembly.typical import guessed, nearby, typical
from symstat.core.algebra.formula import Condition, with_numbers
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.calculus.brackets import Brackets
from symstat.core.calculus.evaluation import NoClosedForm
from symstat.core.staging.notation import leaves
from symstat.core.staging.stages import Name, tags
from symstat.elements.beam import MemberLaw
from symstat.elements.beam_column.law import AxialStretch, BeamColumn, BeamColumnLaw
from symstat.elements.beam_column.waves import PARTS, Wave, WaveWriter
from symstat.elements.straight import Straight
from symstat.model.frame import Frame

_LONG = 16  # symbols and numbers in an axial force that earns a name
_SIMPLE = 6  # the greatest numerator and denominator of a ratio between two arguments that share a name


class Deflecting(Structure):
    """A structure, some of whose `laws` may be replaced by those of beam-columns."""

    def in_plane(self, index: int) -> Straight:
        law = self.laws[index]
        if isinstance(law, BeamColumnLaw):
            return BeamColumn(self.frame.members[index], self.axes[index], self.field.one, law)
        return super().in_plane(index)


@dataclass(eq=False)
class _Family:
    """The stretches whose k is a simple multiple of the first one's."""

    first: Segment[Rat]
    sign: int  # of the compression
    step: Symbol
    lengths: list[Rat]  # of those with the first one's k

    @property
    def square(self) -> Rat:
        """|k²|."""
        return self.first.elasticity.square(-self.first.compression) * -self.sign

    @property
    def length(self) -> Rat:
        """The one that stands in u: the whole of a column that nodes or loads divide, where that is short."""
        field = self.first.length.field
        whole = field.sum(self.lengths).expr().as_coeff_Mul()[1]
        terms = sympy.Add.make_args(self.first.length.expr())
        if whole.is_Symbol:
            return field(whole)
        return field(next((term for term in terms if field.is_positive(term)), self.first.length.expr()))

    @property
    def k(self) -> Rat:
        return self.first.length.field(self.step) * PARTS / self.length

    @property
    def compression(self) -> Rat:
        """That of the first, in terms of k."""
        unit = self.first._replace(compression=self.first.length.field.one)
        return unit.factor_at(-((self.k * self.first.length) ** 2))


class Prestress:
    """`forces` holds N at each member's second end. `signs` says which members were taken to be compressed.

    In the laws of the `structure` each N is written through its u, so that the results are functions of u.
    """

    def __init__(self, frame: Frame) -> None:
        perfect = frame.perfect()
        self.frame = frame
        self.setting = Setting(replace(perfect, inherited=frame.positive | frame.symbols - perfect.symbols))
        self.notation = self.setting.linear.notation
        self.stages, self.tags = self.notation.stages, tags(frame.nodes)
        self.structure = Deflecting(replace(perfect, inherited=frame.positive))
        self.field = self.structure.field
        self.field.signed |= frame.signed
        self.slopes = [self.field(slope) for slope in initial_slopes(frame, self.setting, self.structure)]
        margins = [condition.expr for condition in self.structure.geometry.conditions]
        self.point = nearby(typical(frame, margins) or guessed(frame))
        self.signs: dict[str, int] = {}
        self._sided: list[Condition] = []
        self._named: dict[Expr, Expr] = {}
        self._families: list[_Family] = []
        self.forces = [self._force(index) for index in range(len(frame.members))]
        stretches = [list(self._stretches(index)) for index in range(len(frame.members))]
        self.waves = [self._wave(family) for family in self._families]
        self.writer = WaveWriter(self.field, self.waves, self.point)
        self.structure.laws = [self._law(index, own) for index, own in enumerate(stretches)]

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """Those of the linear solution, and the signs of the forces under which members bend."""
        linear = (c for c in self.setting.conditions if c.expr not in self.frame.signed or c.relation == "!=")
        return tuple(dict.fromkeys([*linear, *self._sided]))

    def name(self, letter: str, *nodes: str) -> str:
        return f"{letter}_{''.join(self.tags[node] for node in nodes)}"

    def number(self, expr: Expr) -> Rat:
        """An expression whose names may have either sign."""
        self.field.signed |= {name for name in expr.atoms(Name) if name not in self.notation.lengths}
        return self.field(expr)

    def _force(self, index: int) -> Rat:
        compression = self.notation.opened(self.setting.write(-self.setting.end_force(index)[1]))
        if leaves(compression) > _LONG and compression not in self._named:
            (short,) = self.notation.shorten([compression]).exprs
            name = self.stages.define(self.name("P", *self.frame.members[index].nodes), short)
            self._named |= {compression: name, -compression: -name}
        return -self.number(self._named.get(compression, compression))

    def _stretches(self, index: int) -> Iterator[tuple[Rat, Rat, _Family | None]]:
        """The start, N and the family of each part of a member between its axial loads."""
        law, field, what = self.structure.laws[index], self.field, self.frame.members[index].name
        N = law.loaded.axial + Brackets.of(self.forces[index] - law.loaded.axial.end(law.length))

        def compare(first: Rat, second: Rat) -> int:
            return field.orders.sign(first - second, f"the axial force of member {what}")

        steps = sorted(
            (start for start, _ in N.terms if start and start != law.length), key=cmp_to_key(compare)
        )
        parts = (number for number, part in enumerate(self.setting.parts) if part.member == index)
        axial = field.zero
        for start, end in zip([field.zero, *steps], [*steps, law.length], strict=True):
            axial += field.sum(term for place, term in N.terms if place == start)
            family = None
            if law.bending and (sign := self._sign(next(parts))):
                family = self._family(Segment(end - start, 1 / law.bending, law.shearing, -axial), sign)
            yield start, axial, family

    def _sign(self, part: int) -> int:
        """As buckling takes it. Where that leaves it open, it is compression unless that cannot be."""
        setting, field = self.setting, self.field
        if setting.signs[part] == 0:
            return 0
        force = setting.write(setting.parts[part].segment.compression)
        if setting.in_stages:
            sign = setting.signs[part] or (1 if with_numbers(force, self.point).evalf() > 0 else -1)
            margin = force * sign
        else:
            sign = field.sign(field(force)) or setting.signs[part] or 1
            factors = sympy.Mul.make_args(force * sign)
            margin = sympy.Mul(*(field.sign(field(factor)) or factor for factor in factors))
            field.assume(field(margin))
        name = self.frame.members[setting.parts[part].member].name
        self.signs[name] = sign if self.signs.get(name, sign) == sign else 0
        if not margin.is_number:
            state = "compression" if sign > 0 else "tension"
            self._sided.append(Condition(margin, ">=", f"it was derived for member {name} in {state}"))
        return sign

    def _family(self, segment: Segment[Rat], sign: int) -> _Family:
        own = _Family(segment, sign, sympy.Dummy(), [segment.length])
        for family in self._families:
            ratio = sympy.sqrt((own.square / family.square).expr())
            if family.sign == sign and ratio.is_Rational and max(ratio.p, ratio.q) <= _SIMPLE:
                family.lengths += [segment.length] if ratio == 1 else []
                return family
        self.field.adjoin(own.step, positive=True)
        self.field.adjoin(sympy.exp(own.step), positive=True)
        self._families.append(own)
        return own

    def _wave(self, family: _Family) -> Wave:
        length, square = factored(family.length), family.square * family.length**2
        argument = length * sympy.sqrt(factored(family.square))
        if factored(square).free_symbols.isdisjoint(length.free_symbols):
            argument = sympy.sqrt(factored(square))
        own = (n for n in self.notation.own if self.field(self.stages.written_out(n)) ** 2 == square)
        letter = "u_" if len(self._families) > 1 else "u"
        u = next(own, None) or self.stages.define(letter, self.notation.with_lengths(argument))
        unity = factored(square) / u**2
        plain = not unity.has(sympy.Add) and sympy.numer(unity).free_symbols & self.field.signed
        return Wave(family.step, u, family.sign < 0, unity if plain else None)

    def _law(self, index: int, stretches: list[tuple[Rat, Rat, _Family | None]]) -> MemberLaw:
        first_order = self.structure.laws[index]
        if not any(N for _, N, _ in stretches):
            return first_order
        own = tuple(self._in_waves(first_order, *stretch) for stretch in stretches)
        inherited = {field.name: getattr(first_order, field.name) for field in fields(MemberLaw)}
        law = BeamColumnLaw(**inherited, stretches=own, initial=Brackets.of(self.slopes[index]))
        with self.frame.members[index].place.blame(NoClosedForm):
            _ = law.stiffness  # derive it here, where a failure can name the member
        return law

    def _in_waves(self, law: MemberLaw, start: Rat, N: Rat, family: _Family | None) -> AxialStretch:
        """A rigid member takes the u of a force that is proportional to its own."""
        if family:
            k = family.k * self.field(
                sympy.sqrt((law.elasticity.square(N) / family.square).expr() * -family.sign)
            )
            unit = Segment(self.field.one, 1 / law.bending, law.shearing, self.field.one)
            return AxialStretch(start, -unit.factor_at(-k * k), k)
        for other in self._families:
            share = N / other.first.compression
            if N.expr().free_symbols and share.expr().free_symbols.isdisjoint(self.field.signed):
                return AxialStretch(start, share * other.compression, None)
        return AxialStretch(start, N, None)
