"""Write closed forms in ratios, as a handbook does, wherever that shortens them.

A ratio such as k = EI_b*h/(EI_c*s) is solved for one of its symbols, which is then replaced everywhere. Since
the results are homogeneous, the ratio's other symbols leave the sums with it. Which ratios to take is found
by trying them: each round keeps the one that saves most.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import sympy
from flint import fmpq
from sympy import Expr, Symbol

from symstat.core.algebra.field import Field
from symstat.core.algebra.rational import Poly
from symstat.core.limits import checkpoint

_SAMPLE = 24  # terms on which the ratios are tried
_IN_LOAD_TERM = 0.6  # what each power of a ratio counts extra outside the sums


class Ratio(NamedTuple):
    letter: str
    expr: Expr
    pivots: tuple[Symbol, ...]  # the symbols that it may replace, the best first
    own: bool = False  # the user's, which is taken whenever it can be


class Product(NamedTuple):
    number: fmpq
    powers: dict[str, int]  # by the text of a letter or of an irreducible sum


@dataclass
class _Change:
    """`pivot` is replaced by above/below, which holds `letter`."""

    letter: Symbol
    pivot: str
    above: Poly
    below: Poly
    unity: Product  # the ratio over its letter
    done: dict[str, Product]


def in_ratios(exprs: Sequence[Expr], ratios: Sequence[Ratio], name: Callable[[Ratio], Symbol]) -> list[Expr]:
    """Each expression, a sum of products, in the ratios that shorten it. `name` gives a ratio's symbol."""
    writer = _RatioWriter(exprs, ratios, name)
    before = [[writer.product(term) for term in sympy.Add.make_args(writer.hide(expr))] for expr in exprs]
    after = writer.rewritten(before)
    return [
        expr if new is old else sympy.Add(*map(writer.expr, new))
        for expr, old, new in zip(exprs, before, after, strict=True)
    ]


def _irrational_parts(expr: Expr) -> Iterator[Expr]:
    if expr.is_Add or expr.is_Mul or expr.is_Pow and expr.exp.is_Integer:
        yield from (part for argument in expr.args for part in _irrational_parts(argument))
    elif not (expr.is_Symbol or expr.is_Rational):
        yield expr


def _times(parts: Iterable[tuple[Product, int]]) -> Product:
    number, powers = fmpq(1), Counter[str]()
    for part, exponent in parts:
        number *= part.number**exponent
        for key, power in part.powers.items():
            powers[key] += power * exponent
    return Product(number, {key: power for key, power in powers.items() if power})


def _sum_length(text: str) -> float:
    """The letters, signs and exponents of a polynomial as flint prints it. A letter alone counts nothing."""
    return text.count("g") + (text.count(" ") + text.count("^")) / 2 if " " in text else 0


def _length(products: Iterable[Product], factors: bool = True) -> float:
    """A sum that recurs counts once, since it will be named."""
    powers = [pair for product in products for pair in product.powers.items()]
    outside = sum(1 + (abs(power) > 1) / 2 for _, power in powers) if factors else 0
    return outside + sum(map(_sum_length, {key for key, _ in powers}))


class _RatioWriter:
    """A root or a logarithm counts as one more symbol here."""

    def __init__(
        self, exprs: Sequence[Expr], ratios: Sequence[Ratio], name: Callable[[Ratio], Symbol]
    ) -> None:
        used = set().union(*(expr.free_symbols for expr in exprs))
        ratios = [ratio for ratio in ratios if ratio.own or used.intersection(ratio.pivots)]
        exprs = [*exprs, *(ratio.expr for ratio in ratios)]
        parts = dict.fromkeys(part for expr in exprs for part in _irrational_parts(expr))
        self.stand_ins = {part: Symbol(f" {place}") for place, part in enumerate(parts)}
        self.hidden, self.name = {symbol: part for part, symbol in self.stand_ins.items()}, name
        self.ratios = {Symbol(f"  {place}"): ratio for place, ratio in enumerate(ratios)}
        self.field = Field(
            used.union(self.ratios, self.hidden, *(ratio.expr.free_symbols for ratio in ratios))
        )
        self.keys = {generator.atom: generator.name for generator in self.field.generators}
        self.polys: dict[str, Poly] = dict(zip(self.keys.values(), self.field.ring.gens(), strict=True))
        self.changes: list[_Change] = []
        self._products: dict[Expr, Product] = {}
        self._exprs: dict[str, tuple[int, Expr]] = {}

    def hide(self, expr: Expr) -> Expr:
        return expr.xreplace(self.stand_ins)

    def _value(self, letter: Symbol) -> Product:
        return self.product(self.hide(self.ratios[letter].expr))

    def _factors(self, poly: Poly, irreducible: bool = False) -> Product:
        """With `irreducible`, only a monomial and a number are sought in it."""
        if irreducible:
            monomial = poly.term_content()
            number = reduce(fmpq.gcd, poly.coeffs(), fmpq(0)) * (1 if poly.leading_coefficient() > 0 else -1)
            factors = [*monomial.factor()[1], *([(poly / monomial / number, 1)] if len(poly) > 1 else [])]
        else:
            number, factors = poly.factor()
        texts = [str(factor) for factor, _ in factors]
        self.polys.update(zip(texts, (factor for factor, _ in factors), strict=True))
        return Product(number, {text: int(power) for text, (_, power) in zip(texts, factors, strict=True)})

    def product(self, expr: Expr) -> Product:
        if expr not in self._products:
            if expr.is_Mul or expr.is_Pow:
                pairs = (f.as_base_exp() if f.is_Pow else (f, 1) for f in sympy.Mul.make_args(expr))
                found = _times((self.product(base), int(power)) for base, power in pairs)
            else:
                above, below = self.field(expr).parts
                found = _times([(self._factors(above), 1), (self._factors(below), -1)])
            self._products[expr] = found
        return self._products[expr]

    def _apply(self, change: _Change, product: Product) -> Product:
        for key in product.powers.keys() - change.done.keys():
            rest, total, degree = self.polys[key], 0, self._degree(self.polys[key], change.pivot)
            for power in range(degree + 1):
                coefficient = rest.subs({change.pivot: 0})
                total += coefficient * change.above**power * change.below ** (degree - power)
                rest = (rest - coefficient) / self.polys[change.pivot]
            monomial = not degree or len(change.above) == len(change.below) == 1
            parts = [(self._factors(total, monomial), 1), (self._factors(change.below), -degree)]
            change.done[key] = _times(parts)
        return _times(
            [(Product(product.number, {}), 1), *((change.done[k], p) for k, p in product.powers.items())]
        )

    def _degree(self, poly: Poly, key: str) -> int:
        return int(poly.degrees()[self.field.ring.variable_to_index(key)])

    def _changed(self, product: Product) -> Product:
        return reduce(lambda done, change: self._apply(change, done), self.changes, product)

    def _options(self, letter: Symbol) -> Iterator[_Change]:
        """The ways of solving a ratio for one of the symbols that are left in it."""
        ratio = self.ratios[letter]
        original = self._value(letter)
        value = self._changed(original)
        sides = [self.field.unit * value.number, self.polys[self.keys[letter]]]
        for key, power in value.powers.items():
            sides[power < 0] *= self.polys[key] ** abs(power)
        equation = sides[0] - sides[1]
        unity = _times([(original, 1), (Product(fmpq(1), {self.keys[letter]: 1}), -1)])
        for pivot in (self.keys[symbol] for symbol in ratio.pivots if symbol in self.keys):
            if self._degree(equation, pivot) == 1 and (rest := equation.subs({pivot: 0})):
                yield _Change(letter, pivot, -rest, (equation - rest) / self.polys[pivot], unity, {})

    def _is_sum(self, letter: Symbol) -> bool:
        """Whether a user's name is a sum, as a handbook's denominator is, rather than a ratio."""
        powers = self._value(letter).powers
        return (
            self.ratios[letter].own
            and any(" " in key and power > 0 for key, power in powers.items())
            and (self.ratios[letter].expr.is_Add or sum(" " not in key for key in powers) < 2)
        )

    def _is_meant_for(self, letter: Symbol, key: str) -> bool:
        ratio = self.ratios[letter]
        return not ratio.own and self.keys.get(ratio.pivots[0]) == key

    def _choose(self, products: list[Product]) -> None:
        sample = products[:: len(products) // _SAMPLE + 1]

        def tried(change: _Change) -> tuple[float, list[Product], _Change]:
            changed = [self._apply(change, product) for product in sample]
            return _length(changed, factors=False) + _length([change.unity]), changed, change

        waiting = [letter for letter in self.ratios if not self._is_sum(letter)]
        while waiting:
            checkpoint("finding the ratios")
            forced = self.ratios[waiting[0]].own
            options = [c for letter in waiting[: 1 if forced else None] for c in [*self._options(letter)][:2]]
            best = min(map(tried, options), key=lambda trial: trial[0], default=None)
            if best and (forced or best[0] < _length(sample, factors=False)):
                _, sample, change = best
                self.changes.append(change)
                waiting.remove(change.letter)
                if forced:  # an automatic ratio for the same symbol would undo the user's
                    waiting = [other for other in waiting if not self._is_meant_for(other, change.pivot)]
            elif forced:
                waiting.pop(0)
            else:
                return

    def _with_sums(self, product: Product, letter: Symbol) -> Product:
        """The product with a user's name for a sum in each factor that it shortens."""
        value, key = self._changed(self._value(letter)), self.keys[letter]
        unity = _times([(value, 1), (Product(fmpq(1), {key: 1}), -1)])
        changes = list(self._options(letter))
        parts = [(Product(product.number, {}), 1)]
        for text, power in product.powers.items():
            factor = Product(fmpq(1), {text: 1})
            ways = [factor]
            if " " in text:
                ways += [_times([(factor, 1), (unity, -1)]), *(self._apply(c, factor) for c in changes)]
            parts.append((min(ways, key=lambda way: _length([way], factors=False)), power))
        return _times(parts)

    def _best(self, product: Product) -> Product:
        """In the ratios, but with the load term back in the model's symbols as far as that is shorter."""
        if not any(" " in key for key in product.powers):
            return product
        product = self._changed(product)
        for letter in filter(self._is_sum, reversed(self.ratios)):
            product = self._with_sums(product, letter)
        letters = [self.keys[change.letter] for change in self.changes]

        def length(way: Product) -> float:
            return _length([way]) + sum(abs(way.powers.get(letter, 0)) for letter in letters) * _IN_LOAD_TERM

        while True:
            ways = [_times([(product, 1), (c.unity, power)]) for c in self.changes for power in (1, -1)]
            best = min([product, *ways], key=length)
            if best is product:
                return product
            product = best

    def rewritten(self, results: list[list[Product]]) -> list[list[Product]]:
        """Each result in the best ratios, or the same list where they do not pay for their definitions."""
        self._choose(
            [product for terms in results for product in terms if any(" " in k for k in product.powers)]
        )
        better = [min(terms, list(map(self._best, terms)), key=_length) for terms in results]
        before, after = ([product for terms in side for product in terms] for side in (results, better))
        definitions = [change.unity for change in self.changes if not self.ratios[change.letter].own]
        return better if _length([*after, *definitions]) < _length(before) else results

    def _atom(self, symbol: Symbol) -> Expr:
        return self.name(self.ratios[symbol]) if symbol in self.ratios else self.hidden.get(symbol, symbol)

    def _grouped(self, key: str) -> list[Product]:
        """A sum by the powers of one ratio, each with its coefficient factored. Empty if that is longer."""
        poly = self.polys[key]
        letters = [g for g in self.field.used(poly) if g.atom in self.ratios] if 3 < len(poly) < 60 else []
        for letter in sorted(letters, key=lambda generator: list(self.ratios).index(generator.atom)):
            groups = [self._factors(m * c) for m, c in self.field.collect(poly, [letter])]
            if len(groups) < len(poly) - 1 and _length(groups) - len(groups) <= _sum_length(key):
                return groups
        return []

    def expr(self, product: Product, nested: bool = False) -> Expr:
        number, factors = sympy.Rational(int(product.number.p), int(product.number.q)), list[Expr]()
        for key, power in product.powers.items():
            if key not in self._exprs:
                self._exprs[key] = self._sum(key, nested)
            sign, base = self._exprs[key]
            number, factors = number * sign ** abs(power), [*factors, base**power]
        rest = sympy.Mul(*factors)
        return sympy.Mul(number, rest, evaluate=not rest.is_Add or abs(number) == 1)

    def _sum(self, key: str, nested: bool) -> tuple[int, Expr]:
        """A factor, turned so that most of its terms are positive, or else its last: 1 - alpha."""
        poly = self.polys[key]
        signs = [1 if coefficient > 0 else -1 for coefficient in poly.coeffs()]
        sign = 1 if sum(signs) > 0 else -1 if sum(signs) < 0 else signs[-1]
        if not nested and (groups := self._grouped(key)):
            return sign, sympy.Add(*(self.expr(Product(sign * n, powers), True) for n, powers in groups))
        atoms = [generator.atom for generator in self.field.generators]
        terms = (
            sympy.Mul(
                sympy.Rational(int(c.p), int(c.q)),
                *(self._atom(a) ** int(p) for a, p in zip(atoms, powers, strict=True) if p),
            )
            for powers, c in (sign * poly).terms()
        )
        return sign, sympy.Add(*terms)
