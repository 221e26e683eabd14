"""Everything that a claim's keys say about how it is to be read, and what it must equal."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace

import sympy
from sympy import Expr, ImmutableMatrix, Symbol

from symstat.core.algebra.formula import Condition, Formula
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item
from symstat.core.text.expression import parse_ordering
from symstat.model.values import find_symbol, read_values
from symstat.verification.claims import Claim, read_spans
from symstat.verification.findings import Sentence
from symstat.verification.judging import dimensions, rounding
from symstat.verification.judging.rounding import Loose
from symstat.verification.numeric import guarded
from symstat.verification.proving.domain import Domain
from symstat.verification.proving.roots import TrueEquation
from symstat.verification.reading.names import Spelling, Vocabulary, spell
from symstat.verification.reading.printed import letter
from symstat.verification.reading.reader import Reading, read_name
from symstat.verification.reading.tree import Tree
from symstat.verification.sources import FACTOR, ClaimSource, FrameSource


class Target:
    """A fault in these keys is an error of the file, not of the formula under test."""

    def __init__(self, claim: Claim, source: ClaimSource) -> None:
        self.claim, self.source = claim, source
        self.guessed_units = False  # whether a unit had to be assumed for the result or for a bare number
        self.symbols = set(source.symbols) | {_declared(item) for item in claim.texts("symbols")}
        self.conditions = list(source.conditions())
        self.quantity = claim.keys["quantity"].text().strip() if "quantity" in claim.keys else ""
        self.derived = self._derived()
        self.renamed = {spell(symbol.name): value for symbol, value in source.settings.items()}
        self.renamed |= dict(map(self._renaming, claim.table("rename").items()))
        self.symbols |= {s for c in self.conditions for s in c.expr.free_symbols}
        self.equation = self._equation()
        names = dict(self.equation.names if self.equation else ())
        unknown = [self.equation.unknown] if self.equation else []
        self.renamed = {spell(name.name): value for name, value in names.items()} | {
            spelling: value.xreplace(names) for spelling, value in self.renamed.items()
        }
        self.meanings = {
            read_name(name).loose: str(item.value) for name, item in claim.table("rename").items()
        }
        if source.declares:
            for name, item in claim.table("rename").items():
                self._check(self.renamed[read_name(name)], item, [*self.symbols, *unknown, *names])
        self.vocabulary = Vocabulary([*self.symbols, *unknown], self.renamed, open=not source.declares)

    def _expression(self, item: Item, text: str) -> Expr:
        with item.place.blame():
            formula = self.source.expression(text)
            self.conditions += formula.conditions
            settings = self.source.settings
            return guarded(substitute(formula.expr, settings) if settings else formula.expr)

    def _check(self, expr: Expr, item: Item, symbols: Collection[Symbol]) -> None:
        with item.place.blame():
            for symbol in sorted(expr.free_symbols, key=str):
                find_symbol(symbol.name, symbols)

    def _derived(self) -> Expr | ImmutableMatrix | None:
        if self.quantity == "equation" and isinstance(self.source, FrameSource):
            return FACTOR
        if self.quantity:
            item = self.claim.keys["quantity"]
            derived = self._expression(item, self.quantity)
            positions = {s for c in self.conditions for s in c.expr.free_symbols}
            self.symbols |= positions
            self._check(derived, item, [*self.symbols, *filter(None, [self.source.unknown])])
            return derived
        result: Formula | None = self.source.result()
        if result and "dofs" in self.claim.keys:
            return _rearranged(result.expr, self.claim.keys["dofs"])
        return result and guarded(result.expr)

    def _renaming(self, entry: tuple[str, Item]) -> tuple[Spelling, Expr]:
        name, item = entry
        with item.place.blame():
            spelling = read_name(Item(item.place.path[-1]).text().strip())
        return spelling, self._expression(item, item.text()) if isinstance(item.value, str) else item.expr()

    def _equation(self) -> TrueEquation | None:
        unknown = self.source.unknown
        if unknown is None or not any(
            e is not None and e.has(unknown) for e in (self.derived, *self.renamed.values())
        ):
            return None
        equation = self.source.characteristic()
        self.conditions += equation.conditions
        complete = not isinstance(self.source, FrameSource) or self.quantity == "equation"
        return replace(equation, lowest=guarded(equation.lowest), complete=complete)

    def at_lowest(self, expr: Expr) -> Expr:
        """An expression with the lowest root in place of the unknown."""
        return expr.xreplace({self.equation.unknown: self.equation.lowest}) if self.equation else expr

    def situate(self, exprs: Iterable[Expr]) -> None:
        """Read the keys that name symbols. In plain algebra only the formulas tell which exist."""
        claim, unknown = self.claim, {self.source.unknown}
        self.symbols |= set().union(*(expr.free_symbols for expr in exprs)) - unknown
        self.values = dict(self.source.values)
        if "values" in claim.keys:
            self.values |= read_values(claim.keys["values"], self.symbols)
        self.spans = read_spans(claim.table("range"), self.symbols, self.source.signed)
        conditions = self.conditions + [c for item in claim.texts("assume") for c in self._assumption(item)]
        for condition in conditions:
            if condition.broken(self.values if "values" in claim.keys else {}):
                raise claim.place.error(condition.otherwise)
        below_zero = {span.symbol for span in self.spans if span.low.is_negative and not self.source.declares}
        signed = self.source.signed | below_zero
        self.wide = Domain(self.symbols, signed, self.source.whole, conditions)
        ranged = [condition for span in self.spans for condition in span.conditions]
        self.domain = Domain(self.symbols, signed, self.source.whole, conditions + ranged)
        require_points(self.domain, claim)

    def provisos(self) -> list[Sentence]:
        """The orders that the solver took from the values. Nothing is judged on their other side."""
        taken = dict.fromkeys(c.otherwise for c in self.conditions if c.by_values)
        return [(f"It is judged only where the result holds: {why}.",) for why in taken]

    def loosen(self, tree: Tree, whole: bool = False) -> Loose:
        """A side with its rounding. A `value` stands for its printed digits, whatever they are."""
        is_value = "value" in self.claim.keys
        return rounding.loosen(
            tree, whole or is_value, is_value, self.source.numbers | set(map(abs, self.values.values()))
        )

    def is_set(self, tree: Tree) -> bool:
        """Whether the settings bear on a formula that holds no result of the model."""
        outlines = [self._outline(node) for node in tree.walk() if node.spelling]
        is_plain = not any(quantities.keys() & expr.free_symbols for expr, quantities in outlines)
        return is_plain and any(expr.has(*self.source.settings) for expr, _ in outlines)

    def _outline(self, name: Tree) -> tuple[Expr, dict[Symbol, tuple[int, int]]]:
        """What a letter stands for before the settings are made."""
        assert name.spelling is not None
        if name.spelling.loose in self.meanings:
            return self.source.outline(self.meanings[name.spelling.loose])
        settled = (s for s in self.source.settings if spell(s.name).loose == name.spelling.loose)
        return next(settled, name.value), {}

    def dimension(self, node: Tree | None = None) -> Expr | None:
        """That of a letter, or else of the result, where the roles of the symbols tell it."""
        if not self.source.declares or (
            node is None and (self.derived is None or self.quantity == "equation")
        ):
            return None
        if node is None:
            expr, quantities = self.source.outline(self.quantity)
        else:
            expr, quantities = self._outline(node) if node.spelling else (node.value, {})
        roles = [
            (s, force * dimensions.FORCE + n * dimensions.LENGTH) for s, (force, n) in quantities.items()
        ]
        symbols = {*self.symbols, *expr.free_symbols, *quantities}
        given = [] if expr.free_symbols <= quantities.keys() else self.source.roles()
        known = dimensions.infer(symbols, [*roles, *given], expr)
        found = known and dimensions.dimension_of(expr, known)
        return found if known and dimensions.describe(found) else None

    def _assumption(self, item: Item) -> list[Condition]:
        text = item.text()
        with item.place.blame():
            margins = [margin.xreplace(self.source.settings) for margin, _ in parse_ordering(text)]
        self._check(sympy.Tuple(*margins), item, self.symbols)
        return [Condition(margin, ">=", f"the assumption {text} does not hold") for margin in margins]

    def letters(self, reading: Reading) -> dict[Expr, Expr]:
        """What turns our formulas into the book's letters. Nothing does if two symbols would look alike."""
        plain = {value: spelling for spelling, value in self.renamed.items() if value.is_Symbol}
        spellings = {value: name for value, name in (plain | reading.spellings).items() if value.free_symbols}
        letters = {value: letter(name) for value, name in spellings.items() if not value.is_Mul}
        for value, name in spellings.items():  # of a product such as E*I, one factor is eliminated
            spare = [f for f in value.as_ordered_factors() if f.free_symbols and f not in letters]
            if value.is_Mul and (spare := [f for f in spare if f.is_Symbol or f.as_base_exp()[0].is_Add]):
                letters[spare[-1]] = (letter(name) * spare[-1] / value).xreplace(letters)
        for _, value in self.equation.names if self.equation else ():
            if value in spellings and (root := value.as_independent(FACTOR)[1]).is_Pow:
                letters[root] = (letter(spellings[value]) * root / value).xreplace(letters)
                letters[FACTOR] = letters[root] ** 2 * (FACTOR / root**2).xreplace(letters)
        left = {spell(symbol.name).loose for symbol in self.symbols - letters.keys()}
        return {} if left & {name.loose for name in spellings.values()} else letters


def require_points(domain: Domain, claim: Claim) -> None:
    if not domain.has_points:
        raise claim.place.error(
            f"no numbers were found that keep all the assumptions: {domain.conditions[-1].otherwise}"
        )


def _declared(item: Item) -> Symbol:
    symbol = item.expr()
    if not symbol.is_Symbol:
        raise item.error('expected a name such as "EI"')
    return symbol


def _rearranged(matrix: Expr, item: Item) -> ImmutableMatrix:
    """The rows and columns of a matrix in a book's order, with a minus where the book's sense is opposite."""
    if not matrix.is_Matrix or not matrix.is_square:
        raise item.error("dofs picks the rows and columns of a square matrix, and this formula is none")
    dofs = [part.value for part in item.items()]
    if not dofs or not all(type(dof) is int and 0 < abs(dof) <= matrix.rows for dof in dofs):
        raise item.error(f"expected row numbers from 1 to {matrix.rows}, with a minus for a reversed sense")
    return ImmutableMatrix([[sympy.sign(i * j) * matrix[abs(i) - 1, abs(j) - 1] for j in dofs] for i in dofs])
