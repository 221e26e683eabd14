"""What reaches over a part of a formula: integrals, sums, limits put in, cases and their conditions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise

import sympy

from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.core.text.expression import X
from symstat.verification.reading import tails
from symstat.verification.reading.layout import END, ORDERS, RELATIONS, Token, in_indices, levels
from symstat.verification.reading.names import Spelling, spell
from symstat.verification.reading.parser import HIGHEST_ORDER, TreeParser
from symstat.verification.reading.tree import BINDING, Tree, evaluate, free_symbols

_MOST_TERMS = 200
_ONE = Token("number", "1")
_NO_DIFFERENTIAL = r"each integral needs one differential at its end, such as \,dx"


def with_differentials(tokens: list[Token]) -> list[Token]:
    """The dx of each integral as one token. That of a derivative stays as it is."""
    texts, indexed = [token.text for token in tokens], in_indices(tokens)
    if "∫" not in texts:
        return tokens
    of_derivatives, depths = set(), levels(tokens)
    for place in (n for n in range(len(texts)) if texts[n : n + 3] == ["frac", "{", "d"]):
        below = next((n + 1 for n in range(place + 2, len(texts)) if depths[n] == depths[place]), 0)
        of_derivatives |= {place + 2, below + 1} if texts[below : below + 2] == ["{", "d"] else set()
    done, place = [], 0
    while place < len(tokens):
        token, length = tokens[place], 1
        is_free = not indexed[place] and place not in of_derivatives and "∫" in texts[:place]
        if is_free and token[:2] == ("letter", "d") and tokens[place + 1].kind == "letter":
            has_index = texts[place + 2 : place + 4] == ["_", "{"] and texts[place + 5 : place + 6] == ["}"]
            if texts[place + 2 + 4 * has_index] not in ("^", "_", "'"):
                name = texts[place + 1] + (f"_{texts[place + 4]}" if has_index else "")
                token, length = Token("differential", name), 2 + 4 * has_index
        done.append(token)
        place += length
    if texts.count("∫") != sum(token.kind == "differential" for token in done):
        raise InputError(_NO_DIFFERENTIAL)
    return done


def bound_names(tokens: list[Token]) -> list[Spelling]:
    """The letters that need no declaring, because an integral or its limits bind them."""
    names = [spell(token.text) for token in tokens if token.kind == "differential"]
    has_limits = any(a.text in ("]", "|") and b.text in ("_", "^") for a, b in pairwise(tokens))
    return names + [Spelling("x")] * has_limits


class FullParser(TreeParser):
    variable = Spelling("x")  # that of the last integral, for the limits after a bracket
    terms = 0

    @contextmanager
    def reading(self, tokens: list[Token]) -> Iterator[None]:
        """Turn to other tokens for the length of the block, which must use them all."""
        outer = self.tokens, self.index, self.within_bars
        self.tokens, self.index, self.within_bars = [*tokens, END], 0, False
        yield
        if self.next.kind != "end":
            raise self.stray()
        self.tokens, self.index, self.within_bars = outer

    def parsed(self, tokens: list[Token], rule: Callable[[], Tree]) -> Tree:
        with self.reading(tokens):
            return rule()

    def atom(self) -> Tree:
        if self.take("∫"):
            return self.integral()
        if self.take("∑"):
            return self.total()
        if self.at(r"\begin") and self.tokens[self.index + 1][:2] == ("operator", "cases"):
            return self.cases()
        if self.at("[") and self.has_limits(self.closing() + 1):
            self.advance()
            return self.between(self.enclosed("]"))
        is_bracket, tree, primes = self.at("(", "["), super().atom(), 0
        while is_bracket and self.take("'"):
            primes += 1
        if primes and (X not in free_symbols(tree) or primes > HIGHEST_ORDER):
            raise InputError("a prime after a bracket is read as a derivative by x, and this holds no x")
        return (
            Tree("derivative", (tree, Tree("name", value=X, spelling=Spelling("x"))), str(primes))
            if primes
            else tree
        )

    def starts_factor(self) -> bool:
        return super().starts_factor() and not (self.at("|") and self.has_limits(self.index + 1))

    def product(self) -> Tree:
        start, tree = self.index, super().product()
        if self.within_bars or not (self.at("|") and self.has_limits(self.index + 1)):
            return tree
        before = [token.text for token in self.tokens[:start]][-2:]
        before = before[:-1] if before[-1:] in (["-"], ["+"]) else before
        if before and before[-1] not in (*RELATIONS, "(", "[", "{"):
            raise InputError("it is ambiguous how far back the bar reaches. Put all of that in [ ]")
        self.advance()
        return self.between(tree)

    def has_limits(self, place: int) -> bool:
        """Whether a lower limit starts here, or an upper one that a lower one follows."""
        start, self.index = self.index, min(place, len(self.tokens) - 1)
        if self.take("^") and self.next.kind != "end":
            self.index = min(self.closing() + 1, len(self.tokens) - 1)
        found, self.index = self.at("_"), start
        return found

    def limits(self) -> tuple[Spelling | None, list[Tree]]:
        """The letter of _{x=0}, if there is one, and the limits with the lower one first."""
        names, found = set(), {}
        while (sign := self.take("_", "^")) and sign not in found:
            if not self.at("{"):
                found[sign] = self.argument()
                continue
            end = self.closing()
            inside = [
                t._replace(kind="number") if t.text.isdigit() else t
                for t in self.tokens[self.index + 1 : end]
            ]
            self.index = end
            self.expect("}")
            if [token.kind for token in inside[:1]] == ["letter"] and inside[1:] and inside[1].text == "=":
                names.add(Spelling(inside[0].text))
                inside = inside[2:]
            found[sign] = self.parsed(inside, self.sum)
        if sign or len(names) > 1 or ("^" in found and "_" not in found):
            raise InputError("its limits are not one lower and one upper")
        return next(iter(names), None), [found[sign] for sign in "_^" if sign in found]

    def bound(self, name: Spelling) -> Tree:
        variable = self.named(*self.vocabulary.split([name], [False]))
        if not variable.value.is_Symbol:
            raise InputError(f"{name} stands for {variable.value}, so it cannot vary between limits")
        return variable

    def between(self, tree: Tree) -> Tree:
        """A formula at a place, or its difference between two."""
        name, limits = self.limits()
        variable = self.bound(name or self.variable)
        if not name and (len(limits) < 2 or variable.value not in free_symbols(tree)):
            raise InputError("it is not clear what the index after a bracket is put in for. Write _{x=...}")
        return Tree("between", (tree, variable, *limits))

    def integral(self) -> Tree:
        name, limits = self.limits()
        if len(limits) < 2:
            raise InputError("an integral is read only with both its limits")
        rest, open_integrals = self.tokens[self.index :], 1
        for end, token in enumerate(rest):  # noqa: B007
            open_integrals += (token.text == "∫") - (token.kind == "differential")
            if not open_integrals:
                break
        if open_integrals or name not in (None, spell(rest[end].text)):
            raise InputError(_NO_DIFFERENTIAL)
        tokens, length = _integrand(rest, end)
        self.index += length
        if length != end + 1 or not end:  # the differential does not close it
            if not end and self.starts_factor():
                return self.integral_of(self.product(), rest[end], limits)
            if self.starts_factor() or self.at("*", "/"):
                raise InputError("it is ambiguous how far the integral reaches. Put its differential last")
        return self.integral_of(self.parsed(tokens, self.sum), rest[end], limits)

    def integral_of(self, function: Tree, differential: Token, limits: list[Tree]) -> Tree:
        self.variable = spell(differential.text)
        return Tree("integral", (function, self.bound(self.variable), *limits))

    def total(self) -> Tree:
        """A sum between whole numbers is written out, so that k_i becomes k_1, k_2 and so on."""
        counter, limits = self.limits()
        if not counter or len(limits) < 2:
            raise InputError(r"a sum is read only with its counter and both limits: \sum_{i=1}^{3}")
        first, last = map(evaluate, limits)
        if not first.is_Integer or (last.is_number and not (last.is_Integer and last >= first)):
            raise InputError("a sum must count upwards from one whole number to another")
        self.counted.add(counter)
        if not last.is_number:
            symbol = sympy.Dummy(counter.letters)
            variable = Tree("name", value=symbol, spelling=counter)
            return Tree("sum", (self.term(counter, symbol), variable, *limits))
        self.terms += int(last - first) + 1
        if self.terms > _MOST_TERMS:
            raise InputError(f"its sums have more than the limit of {_MOST_TERMS} terms")
        start, tokens, terms = self.index, self.tokens, []
        for count in range(first, last + 1):
            checkpoint("writing out a sum")
            self.index, self.tokens = start, tokens[:]
            terms.append(self.term(counter, sympy.Integer(count)))
        return Tree("+", tuple(terms)) if terms[1:] else terms[0]

    def term(self, counter: Spelling, count: sympy.Expr) -> Tree:
        outer = self.vocabulary, self.counters
        self.vocabulary = self.vocabulary.including({counter: count})
        self.counters = {**self.counters, counter.letters: count}
        term = self.signed()
        self.vocabulary, self.counters = outer
        return term

    def cases(self) -> Tree:
        end = self.closing()
        inside = self.tokens[self.index + 2 : end]
        self.index = end
        self.expect(r"\end")
        breaks = [n for n, depth in enumerate(levels(inside)) if not depth and inside[n].text == r"\\"]
        rows = [inside[a + 1 : b] for a, b in pairwise([-1, *breaks, len(inside)]) if b > a + 1]
        cases = []
        for row in rows:
            value, tail = tails.split(row[row[0].text == "&" :])
            is_last = tail.is_otherwise and row is rows[-1] and not tail.orders
            if tail.direction or tail.equations or not (is_last or tail.orders and not tail.is_otherwise):
                raise InputError("each case needs a range such as x < a, or in the last row 'otherwise'")
            cases.append(Tree("case", (self.parsed(value, self.side), *map(self.order, tail.orders))))
        if not cases:
            raise InputError("there is no case")
        return Tree("cases", tuple(cases))

    def order(self, tokens: list[Token]) -> Tree:
        """A chain such as 0 ≤ x < a."""
        with self.reading(tokens):
            sides, signs = [self.side()], ""
            if self.take("∈"):
                return Tree("order", (self.argument(), sides[0], self.argument()), "≤≤")
            while sign := self.take(*ORDERS[:4]):
                sides.append(self.side())
                signs += sign
        return Tree("order", tuple(sides), signs)

    def check_scopes(self, tree: Tree) -> None:
        """Refuse a counter that stands outside its sum, and cases whose conditions would be lost."""
        for node in tree.walk():
            names = (node.spelling.letters, node.spelling.index) if node.spelling else ()
            is_free = node.spelling and not node.value.is_Dummy and node.spelling not in self.vocabulary
            if is_free and any(counter.letters in names for counter in self.counted):
                raise InputError(f"it is ambiguous whether the sum reaches to {node.spelling}. Use brackets")
            if node.kind in BINDING and any(inner.kind == "cases" for inner in node.walk()):
                raise InputError("cases are not read within an integral, a sum or limits")


def _integrand(tokens: list[Token], end: int) -> tuple[list[Token], int]:
    """What is integrated, where the differential is at `end`, and how many tokens the integral takes."""
    depths, before = levels(tokens), tokens[: end - (tokens[end - 1].text == "*")]
    if not depths[end]:
        return before or [_ONE], end + 1
    opener = max(place for place in range(end) if not depths[place])
    if depths[end] == 1 and tokens[opener].text + tokens[end + 1].text == "{}":
        if not opener:
            return before[1:] or [_ONE], end + 2
        signs = [n for n in range(1, end) if tokens[n].text in ("+", "-") and depths[n] <= (n > opener)]
        if tokens[opener - 1].text == "frac" and tokens[end + 2].text == "{" and signs in ([], [opener + 1]):
            last = next((n for n in range(end + 3, len(tokens)) if not depths[n]), len(tokens) - 2)
            return [*before, *[_ONE] * (end == opener + 1), *tokens[end + 1 : last + 1]], last + 1
    raise InputError(_NO_DIFFERENTIAL)
