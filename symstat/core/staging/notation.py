"""The letters in which one solution is shown: lengths, ratios, recurring sums and stages.

A letter keeps its meaning in everything that is written of that solution.
"""

from __future__ import annotations

import math
import random
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy
from flint import ctx
from sympy import Expr, Symbol

from symstat.core.algebra.balls import ball
from symstat.core.algebra.formula import Formula
from symstat.core.errors import MethodError
from symstat.core.staging.ratios import Ratio, in_ratios
from symstat.core.staging.stages import Name, Stages, staged_parts

_LONG = 11  # a sum with this many symbols and numbers earns a name if it recurs
_MOST_REWRITTEN = 3000  # symbols and numbers in an expression that is worth putting into ratios
_SHOWN_LETTERS = 240  # for each result on average, if it is shown as one fraction
_SPARE_LETTERS = ("alpha", "beta", "gamma", "eta", "mu", "nu", "rho", "kappa", "tau", "omega", "chi", "theta")


class Short(NamedTuple):
    """Expressions, and in order the definitions of the names in them."""

    exprs: list[Expr]
    where: dict[Symbol, Expr]
    staged: bool = False  # the definitions are the steps of a solution, and are best read first

    @property
    def letters(self) -> int:
        """About how many characters it takes to print."""
        return sum(map(_letters, (*self.exprs, *self.where, *self.where.values())))


class Notation:
    """`names` are the user's. They come first, and no other letter takes their spelling."""

    def __init__(self, symbols: Iterable[Symbol], names: Mapping[Symbol, Expr] | None = None) -> None:
        self.stages = Stages(symbols)
        self.stages.reserve(["x"])
        self.ratios: list[Ratio] = []
        self.lengths: set[Symbol] = set()  # the names of roots
        self.constants: set[Symbol] = set()  # and of fourth roots and angles
        self.curved = False  # whether angles are named
        self._parameters = frozenset(self.stages.parameters)
        self._roots: dict[Expr, Expr] = {}  # a radicand without its numerical factor, and its root by name
        self._decays: dict[Expr, Expr] = {}  # the base of a fourth root, and that root by name
        self._primitives: dict[Expr, tuple[Expr, Expr]] = {}
        self._letters: dict[Expr, Symbol] = {}
        self._shortened: dict[tuple[tuple[Expr, ...], bool], Short] = {}
        own = {symbol: Name(symbol.name) for symbol in names or {}}
        self.own = {own[symbol]: expr.xreplace(own) for symbol, expr in (names or {}).items()}
        for name, expr in self.own.items():
            self.stages.define(name, expr)
            self._adopt_root(name, self.stages.written_out(expr))

    def name_lengths(self, lengths: Mapping[Expr, Expr]) -> None:
        """Name each length that holds a root of its own. `lengths` gives the definition of each."""
        new: dict[Expr, Expr] = {}
        for length in lengths:
            if (radicand := self._radicand(length)) is not None and radicand not in self._roots:
                new.setdefault(radicand, length)
        for length in new.values():
            self._adopt_root(self.stages.define("s_" if len(new) > 1 else "s", lengths[length]), length)

    def name_decays(self, decays: Iterable[Expr]) -> None:
        """Name each of these products that holds the fourth root of symbols, as beta does on a bed."""
        own = {sympy.expand_power_base(self.stages.written_out(name), force=True): name for name in self.own}
        for product in decays:
            powers = (f for f in sympy.Mul.make_args(product) if f.is_Pow and f.free_symbols)
            roots = sorted((f for f in powers if abs(f.exp) * 4 == 1), key=lambda root: -root.exp)
            if roots and self._decays.keys().isdisjoint(f.base for f in roots[:1]):
                root = roots[0]
                typed = sympy.Pow(product**4, sympy.S.One / 4, evaluate=False)
                name = own.get(product) or self.stages.define("beta", typed)
                self._decays[root.base] = (name * root / product) ** (4 * root.exp)
                self.constants.add(name)

    def _primitive(self, total: Expr) -> tuple[Expr, Expr]:
        if total not in self._primitives:
            self._primitives[total] = sympy.expand(total).as_content_primitive()
        return self._primitives[total]

    def _radicand(self, product: Expr) -> Expr | None:
        roots = [factor for factor in sympy.Mul.make_args(product) if _is_root(factor)]
        return self._primitive(roots[0].base)[1] if len(roots) == 1 and roots[0].exp.p == 1 else None

    def _adopt_root(self, name: Symbol, product: Expr) -> None:
        radicand = self._radicand(product)
        if radicand is not None and radicand not in self._roots:
            (root,) = filter(_is_root, sympy.Mul.make_args(product))
            self._roots[radicand] = name * root / product / sympy.sqrt(self._primitive(root.base)[0])
            self.lengths.add(name)

    def with_lengths(self, expr: Expr) -> Expr:
        """The expression with the names of lengths for their roots, and for their radicands."""
        expr = self._with_angles(expr) if self.curved else expr
        if self._decays:
            powers = (p for p in _parts(expr) if p.is_Pow and p.base in self._decays and not p.exp.is_Integer)
            if decays := {power: self._decays[power.base] ** (4 * power.exp) for power in powers}:
                expr = sympy.factor_terms(expr.xreplace(decays))  # so that the roots of EI join again
        if not self._roots:
            return expr
        shapes = [radicand.free_symbols for radicand in self._roots]
        named = {}
        for part in (part for part in _parts(expr) if _is_root(part) or part.is_Add and len(part.args) < 9):
            base, exponent = part.as_base_exp()
            if base.free_symbols in shapes and (primitive := self._primitive(base))[1] in self._roots:
                named[part] = primitive[0] ** exponent * self._roots[primitive[1]] ** (2 * exponent)
        return expr.xreplace(named)

    def shorten(self, exprs: Sequence[Expr], ratios: bool = True) -> Short:
        """The expressions as they are shown. Each closed form is checked to have kept its value."""
        if (key := (tuple(exprs), ratios)) not in self._shortened:
            self._shortened[key] = self._shorten(exprs, ratios)
        return self._shortened[key]

    def _shorten(self, exprs: Sequence[Expr], ratios: bool) -> Short:
        opened = [self.opened(expr) for expr in exprs]
        staged = [not self.stages.definitions.keys().isdisjoint(expr.free_symbols) for expr in opened]
        closed = [expr for expr, is_staged in zip(opened, staged, strict=True) if not is_staged]
        self.name_lengths({root: root for e in closed for root in _plain_roots(e, self._parameters)})
        named = [self.with_lengths(expr) for expr in closed]
        rewritten = self._named_sums(self._in_ratios(named) if ratios else named)
        self._confirm(closed, rewritten)
        rest = iter(rewritten)
        pairs = zip(opened, staged, strict=True)
        short = self._inlined([self.with_lengths(e) if is_staged else next(rest) for e, is_staged in pairs])
        where = self.stages.needed(short)
        used = {s.name for expr in short for s in expr.free_symbols if s not in where}  # such as a position
        if clashes := {name: self.stages.fresh(name.name) for name in where if name.name in used}:
            short = [expr.xreplace(clashes) for expr in short]
            where = {name.xreplace(clashes): expr.xreplace(clashes) for name, expr in where.items()}
        return Short(short, where, any(staged))

    def readable(self, closed: list[Formula] | None, in_stages: Callable[[], list[Formula]]) -> list[Formula]:
        """The closed forms if they are short enough to read, or shorter than the stages."""
        letters = math.inf if closed is None else self.shorten([formula.expr for formula in closed]).letters
        if closed is not None and letters <= _SHOWN_LETTERS * len(closed):
            return closed
        staged = in_stages()
        if closed and letters <= self.shorten([formula.expr for formula in staged]).letters:
            return closed
        return staged

    def is_staged(self, expr: Expr) -> bool:
        return any(staged.stages is self.stages for staged in staged_parts(expr))

    def opened(self, expr: Expr) -> Expr:
        """The expression with each of its stages as a bare name."""
        ours = (staged for staged in staged_parts(expr) if staged.stages is self.stages and staged.is_general)
        return expr.xreplace({staged: staged.name for staged in ours})

    def _inlined(self, exprs: list[Expr]) -> list[Expr]:
        """A result that is just a name stands as its definition, unless that name is needed anyway."""
        definitions = self.stages.definitions
        bare = {expr: expr.as_coeff_Mul() for expr in exprs if expr.as_coeff_Mul()[1] in definitions}
        uses = Counter(bare[expr][1] for expr in exprs if expr in bare)
        needed = self.stages.needed([*(e for e in exprs if e not in bare), *(definitions[n] for n in uses)])
        alone = {name for name, count in uses.items() if count == 1} - {
            *needed,
            *self.own,
            *self.lengths,
            *self.constants,
        }
        return [
            bare[e][0] * definitions[bare[e][1]] if e in bare and bare[e][1] in alone else e for e in exprs
        ]

    def _in_ratios(self, exprs: list[Expr]) -> list[Expr]:
        own = [
            Ratio(name.name, value, tuple(sorted(value.free_symbols, key=self._pivot_rank)), own=True)
            for name in self.own
            if name not in self.lengths | self.constants
            if (value := self.with_lengths(self.stages.written_out(name))).free_symbols
        ]
        pieces = [piece for expr in exprs for piece in _pieces(expr) if not piece.has(sympy.Float)]
        pieces = [p for p in dict.fromkeys(pieces) if p.free_symbols and leaves(p) <= _MOST_REWRITTEN]
        if not pieces or not (own or self.ratios):
            return exprs
        changed = dict(zip(pieces, in_ratios(pieces, [*own, *self.ratios], self._letter), strict=True))
        return [expr.xreplace(changed) if expr.is_Piecewise else changed.get(expr, expr) for expr in exprs]

    def _pivot_rank(self, symbol: Symbol) -> tuple[int, str]:
        """A user's ratio replaces what the automatic ones would."""
        ranks = (rank for ratio in self.ratios for rank, pivot in enumerate(ratio.pivots) if pivot == symbol)
        return min(ranks, default=9), symbol.name

    def _letter(self, ratio: Ratio) -> Symbol:
        if ratio.own:
            return Name(ratio.letter)
        if ratio.expr not in self._letters:
            free = (letter for letter in (ratio.letter, *_SPARE_LETTERS) if self.stages.is_free(letter))
            self._letters[ratio.expr] = self.stages.define(next(free, ratio.letter), ratio.expr)
        return self._letters[ratio.expr]

    def _with_angles(self, expr: Expr) -> Expr:
        """An arc's angle becomes theta, and the like of it on a parabola omega."""
        found = (part for part in _parts(expr) if part.func in (sympy.asin, sympy.asinh))
        angles = [part for part in sympy.ordered(found) if part.free_symbols <= self._parameters]
        for angle in angles:
            if angle not in self._letters:
                self._letters[angle] = self.stages.define(
                    "theta" if angle.func is sympy.asin else "omega", angle
                )
                self.constants.add(self._letters[angle])
        return expr.xreplace({angle: self._letters[angle] for angle in angles})

    def _named_sums(self, exprs: list[Expr]) -> list[Expr]:
        """Long sums that recur become D below the line, and C above it."""
        found = [pair for expr in exprs for piece in _pieces(expr) for pair in _sums(piece)]
        below = {total for total, power in found if power.is_negative}
        known = {*self._parameters, *self.stages.definitions}
        recurring = [
            total
            for total, count in Counter(total for total, _ in found).items()
            if count > 1 and leaves(total) >= _LONG and total.free_symbols <= known
        ]
        for letter, is_below in (("D", True), ("C", False)):
            new = [
                total for total in recurring if (total in below) == is_below and total not in self._letters
            ]
            for total in new:
                self._letters[total] = self.stages.define(letter + "_" * (len(new) > 1), total)
        return [expr.xreplace({total: self._letters[total] for total in recurring}) for expr in exprs]

    def _confirm(self, exprs: Sequence[Expr], shorts: Sequence[Expr]) -> None:
        pairs = [
            pair
            for expr, short in zip(exprs, shorts, strict=True)
            if expr != short and not expr.has(sympy.Float)
            for pair in zip(_pieces(expr), _pieces(short), strict=True)
        ]
        symbols = self._parameters.union(*(expr.free_symbols for expr, _ in pairs)) if pairs else ()
        chance = random.Random(0)
        with ctx.workprec(400):
            point = {
                s: ball(sympy.Rational(chance.getrandbits(90), 2**88), {}) for s in sorted(symbols, key=str)
            }
            for expr, short in pairs:
                if not ball(short, self.stages.balls(short.free_symbols, point)).overlaps(ball(expr, point)):
                    raise MethodError("A short form fails its check against the result, so it is not shown.")


def abbreviate(exprs: Sequence[Expr], taken: Collection[str] = ()) -> tuple[dict[Symbol, Expr], list[Expr]]:
    """Name the roots and the long sums that recur. Returns the names and the shortened expressions."""
    notation = Notation(set().union(*(expr.free_symbols for expr in exprs)))
    notation.stages.reserve(taken)
    short = notation.shorten(exprs)
    return short.where, short.exprs


def _is_root(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Rational and expr.exp.q == 2 and expr.base.is_Add)


def _parts(expr: Expr) -> set[Expr]:
    """Every part of the expression. SymPy's `atoms` walks a part again wherever it recurs."""
    found, new = {expr}, {expr}
    while new := {argument for part in new for argument in part.args} - found:
        found |= new
    return found


def _plain_roots(expr: Expr, symbols: frozenset[Symbol]) -> Iterator[Expr]:
    powers = sympy.ordered(filter(_is_root, _parts(expr)))
    return (sympy.sqrt(power.base) for power in powers if power.free_symbols <= symbols)


def leaves(expr: Expr) -> int:
    """How many symbols and numbers it is written with."""
    return sum(map(leaves, expr.args)) or 1


def _letters(expr: Expr) -> int:
    if expr.is_Symbol or expr.is_Rational:
        return 1 + len(expr.name if expr.is_Symbol else f"{expr.p}{expr.q}") - expr.is_Integer
    return sum(map(_letters, expr.args)) + (2 * len(expr.args) if expr.is_Add else 0)


def _pieces(expr: Expr) -> list[Expr]:
    return [piece for piece, _ in expr.args] if expr.is_Piecewise else [expr]


def _sums(expr: Expr) -> Iterator[tuple[Expr, Expr]]:
    """The sums that stand as factors of the expression's terms, with their powers."""
    for term in sympy.Add.make_args(expr):
        yield from (pair for factor in sympy.Mul.make_args(term) if (pair := factor.as_base_exp())[0].is_Add)
