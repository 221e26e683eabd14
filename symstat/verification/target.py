"""Everything that a claim's keys say about how it is to be read, and what it must equal."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path

import sympy
from sympy import Expr, ImmutableMatrix, Symbol

from symstat.core.algebra.formula import Condition, Formula
from symstat.core.errors import InputError
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item
from symstat.core.text.expression import X, parse_ordering
from symstat.model.values import find_symbol, read_values
from symstat.verification.claims import Claim, read_spans
from symstat.verification.findings import Sentence
from symstat.verification.judging import dimensions, rounding
from symstat.verification.judging.rounding import Loose
from symstat.verification.numeric import guarded, is_opaque
from symstat.verification.proving.domain import Domain
from symstat.verification.proving.roots import TrueEquation
from symstat.verification.reading.calls import ALONG
from symstat.verification.reading.names import Spelling, Vocabulary, spell
from symstat.verification.reading.printed import letter
from symstat.verification.reading.reader import Reading, Surroundings, read_name
from symstat.verification.reading.tree import Tree
from symstat.verification.recall import NamedResult
from symstat.verification.sources import FACTOR, ClaimSource, FrameSource


class Target:
    """A fault in these keys is an error of the file, not of the formula under test."""

    def __init__(
        self, claim: Claim, source: ClaimSource, named: Mapping[Spelling, NamedResult], open: bool = False
    ) -> None:
        """`named` are earlier results of a manuscript. If it is `open`, a model admits further letters."""
        self.claim, self.source = claim, source
        self.stiffness: Tree | None = None  # that the result has been multiplied by
        self.guessed_units = False  # whether a unit had to be assumed for the result or for a bare number
        self.symbols = set(source.symbols) | {_declared(item) for item in claim.texts("symbols")}
        self.conditions = list(source.conditions())
        self.quantity = claim.keys["quantity"].text().strip() if "quantity" in claim.keys else ""
        self.derived = self._derived()
        self.varies = self.derived is not None and (
            self.derived.has(X) or any(c.expr.has(X) for c in self.conditions)
        )
        self.renamed = {spell(symbol.name): value for symbol, value in source.settings.items()}
        renamings, withheld = self._renamings()
        self.renamed |= {spelling: value for spelling, (value, _) in renamings.items()}
        self.symbols |= {s for c in self.conditions for s in c.expr.free_symbols}
        self.equation = self._equation()
        names = dict(self.equation.names if self.equation else ())
        unknown = [self.equation.unknown] if self.equation else []
        self.renamed = {spell(name.name): value for name, value in names.items()} | {
            spelling: value.xreplace(names) for spelling, value in self.renamed.items()
        }
        self.meanings = {spelling.loose: str(item.value) for spelling, (_, item) in renamings.items()}
        for spelling, (_, item) in renamings.items() if source.declares else ():
            try:
                self._check(self.renamed[spelling], item, [*self.symbols, *unknown, *names])
            except InputError as error:
                withheld[spelling] = self._withheld(item, error)
                del self.renamed[spelling], self.meanings[spelling.loose]
        functions = [
            s for s, value in self.renamed.items() if value.has(X) and value != X and s.letters in ALONG
        ]
        is_open = open or not source.declares
        self._recall(named, Vocabulary([*self.symbols, *unknown], self.renamed, is_open, functions, withheld))

    def _renamings(self) -> tuple[dict[Spelling, tuple[Expr, Item]], dict[Spelling, str]]:
        """What each letter stands for, and the inherited ones that make no sense for this claim."""
        found, withheld = {}, {}
        for item in self.claim.table("rename").values():
            with item.place.blame():
                spelling = read_name(Item(item.place.path[-1]).text().strip())
            try:
                value = self._expression(item, item.text()) if isinstance(item.value, str) else item.expr()
                found[spelling] = value, item
            except InputError as error:
                withheld[spelling] = self._withheld(item, error)
        return found, withheld

    def _withheld(self, item: Item, error: InputError) -> str:
        """A default's fault matters only to a formula that uses its letter."""
        if ("rename", str(item.place.path[-1]).strip()) not in self.claim.inherited:
            raise error
        return f"its default rename does not fit this claim. {error}"

    def _recall(self, named: Mapping[Spelling, NamedResult], own: Vocabulary) -> None:
        """A name is used in its earlier meaning, unless it is the label of a new result."""
        self.recalled = {name: result for name, result in named.items() if name not in own}
        values = {name: result.value.xreplace(self.source.settings) for name, result in self.recalled.items()}
        functions = [name for name, result in self.recalled.items() if result.is_function]
        along = {Spelling("x"): X} if functions and Spelling("x") not in own else {}
        alike = {
            name: values[name] for name, result in self.recalled.items() if result.shares_subject(self.claim)
        }
        self.vocabulary = own.including(values | along, functions)
        later = own.including(alike, [name for name in functions if name in alike])
        has_result = self.derived is not None or "equals" in self.claim.keys
        self.around = Surroundings(own if has_result else later, later, self.fits)

    def adopt(self, names: Iterable[Spelling]) -> list[Sentence]:
        """Take over the conditions of the earlier results among these names, and say which they are."""
        used = {
            name: self.recalled[name]
            for name in sorted({n.loose for n in names} & self.recalled.keys(), key=str)
        }
        for result in (result for result in used.values() if result.shares_subject(self.claim)):
            self.conditions += [
                replace(c, expr=c.expr.xreplace(self.source.settings)) for c in result.conditions
            ]
        return [
            (letter(name), f" is the result of {Path(result.claim.file).name}:{result.claim.line}.")
            for name, result in used.items()
        ]

    def fits(self, side: Expr, others: Sequence[Expr] = ()) -> bool:
        """Whether a side is sound in its dimensions, and has that of the result, or else of another side."""
        goals = [goal for goal in (self.derived, *others) if goal is not None and goal.free_symbols]
        if (
            not goals
            or not self.source.declares
            or side.is_Matrix
            or goals[0].is_Matrix
            or is_opaque(goals[0])
        ):
            return False
        symbols = self.symbols | side.free_symbols | goals[0].free_symbols
        known = dimensions.infer(symbols, self.source.roles(), goals[0])
        if not known or dimensions.mismatch(side, goals[0], known):
            return False
        return bool(dimensions.dimension_of(side, known) == dimensions.dimension_of(goals[0], known))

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
            self.values |= read_values(claim.fitting("values", self.symbols), self.symbols)
        self.spans = read_spans(claim.table("range"), self.symbols, self.source.signed)
        assumed = claim.assumptions({*self.symbols, *self.source.settings})
        conditions = self.conditions + [c for item in assumed for c in self._assumption(item)]
        for condition in conditions:
            if condition.broken(self.values if "values" in claim.keys else {}):
                raise claim.place.error(condition.otherwise)
        below_zero = {span.symbol for span in self.spans if span.low.is_negative and not self.source.declares}
        signed = self.source.signed | below_zero
        self.wide = Domain(self.symbols, signed, self.source.whole, conditions)
        ranged = [condition for span in self.spans for condition in span.conditions]
        self.domain = Domain(self.symbols, signed, self.source.whole, conditions + ranged)
        require_points(self.domain, claim)

    def restricted(
        self,
        conditions: Sequence[Condition] = (),
        signed: Collection[Symbol] | None = None,
        settings: Mapping[Symbol, Expr] | None = None,
    ) -> Target:
        """The same in a part of its domain, which the formula itself names."""

        def part(domain: Domain) -> Domain:
            every = [
                replace(c, expr=c.expr.xreplace(settings or {})) for c in (*domain.conditions, *conditions)
            ]
            found = Domain(domain.symbols, domain.signed if signed is None else signed, domain.whole, every)
            if not found.has_points or any(c.broken({}) for c in every):
                raise InputError(
                    "no numbers were found within its range or at its place for which the result holds"
                )
            return found

        other = copy(self)
        other.wide, other.domain = part(self.wide), part(self.domain)
        return other

    def provisos(self) -> list[Sentence]:
        """The orders that the solver took from the values, and what a critical load leaves out."""
        taken = dict.fromkeys(c.otherwise for c in self.conditions if c.by_values)
        notes = [f"It is judged only where the result holds: {why}." for why in taken]
        return [(note,) for note in (*notes, *(self.source.scope() if self.equation else ()))]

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
            names = (name for name in (self.stiffness.walk() if self.stiffness else ()) if name.spelling)
            expr *= sympy.Mul(*(self._outline(name)[0] for name in names))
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
