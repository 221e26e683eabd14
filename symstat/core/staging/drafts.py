"""Exact arithmetic that never swells: whatever grows past a few terms is given a name.

A `Draft` is a short sum of products of powers of symbols and names. Its `Workbook` keeps the definitions.
Nothing is multiplied out, so zero cannot be seen in the terms. Each draft therefore carries its value at one
random point, to 300 digits, and a sum that cancels there to half of them is zero.

Equal values share a name. Along a row of like storeys or spans, though, the pivots converge, and come to
agree at that point without being equal. They come close before that, which ends the sharing.
"""

from __future__ import annotations

from collections.abc import Mapping
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import reduce
from typing import TYPE_CHECKING

import sympy
from flint import arb, ctx, fmpq
from sympy import Expr, Symbol

from symstat.core.algebra.balls import ball
from symstat.core.algebra.scalars import Arithmetic, Scalar

if TYPE_CHECKING:  # a draft stands wherever the assembly takes a `Rat`
    from symstat.core.algebra.rational import Rat as _Base
else:
    _Base = Scalar
from symstat.core.errors import MethodError
from symstat.core.staging.stages import Stages

Monomial = tuple[tuple[int, int], ...]  # the number of an atom, and its power
Term = tuple[fmpq, dict[int, int]]

_DIGITS = Context(prec=300, Emax=MAX_EMAX, Emin=MIN_EMIN)
_KEY_DIGITS = Context(prec=50, Emax=MAX_EMAX, Emin=MIN_EMIN)
_CANCELLED = 150
_SIMPLE = 720  # the denominator of a simple fraction divides this
_MOST_SPREAD = 4  # a factor is multiplied into a sum of at most so many terms
_MOST_FACTORS = 5
_MOST_BITS = 24  # of a coefficient's numerator or denominator


class Draft(_Base):
    __slots__ = ("book", "terms", "value")

    def __init__(self, book: Workbook, terms: dict[Monomial, fmpq], value: Decimal) -> None:
        self.book, self.terms, self.value = book, terms, value

    @property
    def size(self) -> int:
        return len(self.terms)

    @property
    def is_brief(self) -> bool:
        """Whether a name would be no shorter: a small number, or a small multiple of one power."""
        sizes = ((len(powers), c.height_bits()) for powers, c in self.terms.items())
        return len(self.terms) < 2 and all(n < 2 and bits <= _MOST_BITS >> n for n, bits in sizes)

    def expr(self) -> Expr:
        """As SymPy, with what terms share taken out."""
        return self.book.grouped([(coefficient, dict(powers)) for powers, coefficient in self.terms.items()])

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __neg__(self) -> Draft:
        return Draft(self.book, {powers: -c for powers, c in self.terms.items()}, self.value.copy_negate())

    def __add__(self, other: Scalar | int) -> Draft:
        other = self.book.coerce(other)
        if not self.terms or not other.terms:
            return self if self.terms else other
        value = _DIGITS.add(self.value, other.value)
        if _is_nothing(value, self.value):
            return self.book.zero
        terms = dict(self.terms)
        for powers, coefficient in other.terms.items():
            if total := terms.pop(powers, 0) + coefficient:
                terms[powers] = total
        return Draft(self.book, terms, value)

    def __mul__(self, other: Scalar | int) -> Draft:
        if isinstance(other, int) and abs(other) == 1:
            return self if other == 1 else -self
        book = self.book
        short, long = sorted((self, book.coerce(other)), key=lambda draft: len(draft.terms))
        if not short.terms:
            return short
        if len(short.terms) > 1:
            short = book.monomial(short)
        ((shared, factor),) = short.terms.items()
        if shared and len(long.terms) > _MOST_SPREAD:
            long = book.monomial(long)
        terms = {_merged(shared, powers): factor * c for powers, c in long.terms.items()}
        swollen = any(len(p) > _MOST_FACTORS or c.height_bits() > _MOST_BITS for p, c in terms.items())
        if swollen and not (short.is_brief and long.is_brief):
            return book.name(short) * book.name(long)
        return Draft(book, terms, _DIGITS.multiply(short.value, long.value))

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Scalar | int) -> Draft:
        return self * self.book.coerce(other) ** -1

    def __pow__(self, exponent: int) -> Draft:
        if not self.terms:
            raise ZeroDivisionError("division by an expression that is zero")
        base = self if len(self.terms) == 1 else self.book.monomial(self)
        ((powers, coefficient),) = base.terms.items()
        self.book.divisors.update((atom, None) for atom, power in powers if power * exponent < 0)
        terms = {tuple((atom, power * exponent) for atom, power in powers): coefficient**exponent}
        return Draft(self.book, terms, _DIGITS.power(base.value, exponent))


def _is_nothing(total: Decimal, term: Decimal) -> bool:
    return not total or total.adjusted() < term.adjusted() - _CANCELLED


def _is_clumsy(part: Expr) -> bool:
    """Whether it is a sum, or a number such as measured coordinates bring."""
    root = part.is_Pow and part.base.is_Integer and part.base > 99
    return bool(part.is_Add or root or part.is_Rational and part.q > 99)


def _merged(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    powers = dict(first)
    for atom, power in second:
        powers[atom] = powers.get(atom, 0) + power
    return tuple(sorted(pair for pair in powers.items() if pair[1]))


def _shared(monomials: list[dict[int, int]]) -> dict[int, int]:
    return {
        atom: min((powers[atom] for powers in monomials), key=abs)
        for atom, power in monomials[0].items()
        if all(powers.get(atom, 0) * power > 0 for powers in monomials)
    }


class Workbook(Arithmetic[Draft]):
    """Makes drafts and their names. `point` gives every parameter of the stages a generic value.

    `section` says what the definitions being made are, and `sections` keeps that for each of them.
    """

    def __init__(self, stages: Stages, point: Mapping[Symbol, Expr]) -> None:
        self.stages, self.point = stages, point
        self.section = ""
        self.sections: dict[Symbol, str] = {}
        self.atoms: list[Expr] = []
        self.divisors: dict[int, None] = {}  # the atoms that something was divided by
        self.signs: dict[Expr, None] = {}  # what is positive at the point, and may be taken for its own abs
        self._drafts: dict[Expr, Draft] = {}
        self._named: dict[Decimal, Draft] = {}
        self._converging = False
        with ctx.workprec(4 * _DIGITS.prec):
            self._balls: dict[Symbol, arb] = {symbol: ball(value, {}) for symbol, value in point.items()}
        self.zero, self.one = Draft(self, {}, Decimal(0)), self.coerce(1)

    def coerce(self, value: Scalar | int) -> Draft:
        return value if isinstance(value, Draft) else self._number(fmpq(value))

    def _number(self, number: fmpq) -> Draft:
        return Draft(self, {(): number} if number else {}, _DIGITS.divide(int(number.p), int(number.q)))

    def __call__(self, expr: Expr) -> Draft:
        """An expression in the parameters and the names, term by term."""
        if expr not in self._drafts:
            self._drafts[expr] = self._convert(expr)
        return self._drafts[expr]

    def _atom(self, expr: Expr) -> Draft:
        return self._entered(expr, self._value(expr))

    def _value(self, expr: Expr) -> Decimal:
        with ctx.workprec(4 * _DIGITS.prec):
            value = ball(expr, self.stages.balls(expr.free_symbols, self._balls))
            for inner in (size.args[0] for size in sympy.ordered(expr.atoms(sympy.Abs))):
                self.signs[inner if ball(inner, self._balls) > 0 else -inner] = None
        if not value.is_finite():
            raise MethodError(f"{str(expr)[:80]} has no real value at the model's [values] or near them.")
        return Decimal(0 if value.contains(0) else value.mid().str(_DIGITS.prec, radius=False))

    def _entered(self, expr: Expr, value: Decimal) -> Draft:
        self.atoms.append(expr)
        terms: dict[Monomial, fmpq] = {((len(self.atoms) - 1, 1),): fmpq(1)}
        self._drafts[expr] = Draft(self, terms, value) if value else self.zero
        return self._drafts[expr]

    def grouped(self, terms: list[Term]) -> Expr:
        if len(terms) < 2:
            return self._product(*terms[0]) if terms else sympy.S.Zero
        shared = _shared([powers for _, powers in terms])
        content = reduce(fmpq.gcd, (c for c, _ in terms))
        if not all((c / content).height_bits() <= c.height_bits() for c, _ in terms):
            content = fmpq(1)
        if any(power < min(0, shared.get(atom, 0)) for _, powers in terms for atom, power in powers.items()):
            shared = {atom: power for atom, power in shared.items() if power > 0}  # no fraction in a fraction
            content = fmpq(content.p)
        if shared or content != 1:
            content = -content if all(c < 0 for c, _ in terms) else content
            rest = [
                (c / content, {a: p - shared.get(a, 0) for a, p in powers.items() if p != shared.get(a)})
                for c, powers in terms
            ]
            return sympy.Mul(self._product(content, shared), self.grouped(rest), evaluate=bool(shared))
        groups: dict[object, list[Term]] = {}
        for term in terms:  # by their whole denominator, and by each atom above the line
            below = tuple(pair for pair in term[1].items() if pair[1] < 0)
            for key in (*([below] if below else []), *(atom for atom, power in term[1].items() if power > 0)):
                groups.setdefault(key, []).append(term)
        inside = max(groups.values(), key=len, default=[])
        if not 1 < len(inside) < len(terms):
            return sympy.Add(*(self._product(*term) for term in terms))
        return self.grouped(inside) + self.grouped([term for term in terms if term not in inside])

    def _product(self, coefficient: fmpq, powers: Mapping[int, int]) -> Expr:
        number = sympy.Rational(int(coefficient.p), int(coefficient.q))
        return sympy.Mul(number, *(self.atoms[atom] ** power for atom, power in powers.items()))

    def name(self, draft: Scalar, name: str = "c_") -> Draft:
        """The draft as one name, unless it is brief. What has the value of an earlier name gets that one."""
        draft = self.coerce(draft)
        if draft.is_brief:
            return draft
        return self._recall(draft.value) or self._define(name, draft.expr(), draft.value)

    def monomial(self, total: Draft) -> Draft:
        """A sum as what its terms share, times a name."""
        if known := self._recall(total.value):
            return known
        shared = _shared([dict(powers) for powers in total.terms])
        sizes = (_DIGITS.power(self(self.atoms[atom]).value, power) for atom, power in shared.items())
        value = reduce(_DIGITS.multiply, sizes, Decimal(1))
        inverse = tuple(sorted((atom, -power) for atom, power in shared.items()))
        rest = {_merged(powers, inverse): coefficient for powers, coefficient in total.terms.items()}
        factor = Draft(self, {tuple(sorted(shared.items())): fmpq(1)}, value)
        return factor * self.name(Draft(self, rest, _DIGITS.divide(total.value, value)))

    def quotient(self, above: Scalar, below: Scalar, name: str) -> Draft:
        """A quotient as one name, with no name for its numerator."""
        above, below = self.coerce(above), self.coerce(below)
        reciprocal = below**-1
        if len(above.terms) < 2 or not any(reciprocal.terms):
            return self.name(above * reciprocal, name)
        value = _DIGITS.multiply(above.value, reciprocal.value)
        sign = -1 if all(c < 0 for c in above.terms.values()) else 1
        return self._recall(value) or self._define(
            name, sympy.Mul(sign, (above * sign).expr(), reciprocal.expr()), value
        )

    def given(self, expr: Expr, name: str) -> Draft:
        """An expression as one name, with its definition left as it is written."""
        if not any(map(_is_clumsy, sympy.preorder_traversal(expr))) and self(expr).is_brief:
            return self(expr)
        value = self._value(expr)
        return (self._recall(value) or self._define(name, expr, value)) if value else self.zero

    def prefer(self, name: Symbol) -> None:
        """Let a name that is defined already stand for whatever comes to equal it."""
        if draft := self(name):
            self._named.setdefault(_KEY_DIGITS.abs(draft.value), draft)

    def _recall(self, value: Decimal) -> Draft | None:
        """The name or the simple fraction that has this value, if there is one."""
        share = _DIGITS.multiply(value, _SIMPLE)
        known = self._named.get(_KEY_DIGITS.abs(value))
        if value.adjusted() < 3 and _KEY_DIGITS.plus(share) == (whole := share.to_integral_value()):
            known = self._number(fmpq(int(whole), _SIMPLE))
        if not known or self._converging:
            return None
        known = known if known.value.is_signed() == value.is_signed() else -known
        self._converging = not _is_nothing(_DIGITS.subtract(value, known.value), value)
        return None if self._converging else known

    def _define(self, name: str, expr: Expr, value: Decimal) -> Draft:
        symbol = self.stages.define(name, expr)
        self.sections[symbol] = self.section
        self._named[_KEY_DIGITS.abs(value)] = draft = self._entered(symbol, value)
        return draft
