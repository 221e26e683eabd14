"""Tokens to a tree, by recursive descent. What has two readings is refused with both.

A general LaTeX parser has to guess at `EI`, `a(l+a)` and `ql/2a`. It is safe only behind a tokenizer that
has settled every name, number and product, and after that it has nothing left to do.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import sympy

from symstat.core.errors import InputError
from symstat.core.text.arithmetic import substitute
from symstat.core.text.expression import X, parse
from symstat.verification.reading import calls, tails
from symstat.verification.reading.ambiguity import (
    NO_DERIVATIVE,
    OpenSlash,
    ambiguous,
    check_neighbours,
    product_of,
)
from symstat.verification.reading.cursor import Cursor
from symstat.verification.reading.layout import CLOSERS, WIDE, Token
from symstat.verification.reading.names import Spelling, Vocabulary, join
from symstat.verification.reading.tree import Tree, as_text, constant, evaluate, has_unit, is_number

EULER = "e is read as Euler's number."
_STARTERS = (*CLOSERS, "frac", "sqrt", "√", "∫", "∑", r"\begin")
MACAULAY = "Square brackets around a distance past a point are read as Macaulay's: zero before it."
_POSITIONS = ("x", "z", "ξ")
HIGHEST_ORDER = 6  # of a derivative
_DEGREE = constant(sympy.pi / 180)


class TreeParser(Cursor):
    def __init__(
        self,
        tokens: list[Token],
        vocabulary: Vocabulary,
        numbers: Mapping[str, str],
        plain: bool,
        cuts: Sequence[int] = (),
    ) -> None:
        """`cuts` tells of each slash before a product how many of the factors lie below it."""
        super().__init__(tokens, vocabulary)
        self.numbers, self.plain = numbers, plain
        self.notes: list[str] = []
        self.uses: list[calls.Use] = []
        self.within_bars = False
        self.cuts = list(cuts)
        self.is_strained = False  # whether a cut is one that a reader would not expect
        self.met: set[Spelling] = set()
        self.counted: set[Spelling] = set()  # the counters of its sums

    def side(self) -> Tree:
        """A unit at the end, if it is the only one, is that of the whole side: 10 + 20 kN."""
        tree = self.sum()
        rest, unit = _without_last_unit(tree)
        return Tree("in", (rest, unit)) if rest and unit and not has_unit(rest) else tree

    def sum(self) -> Tree:
        terms = [self.signed()]
        while self.at("+", "-"):
            terms.append(self.signed())
        result = terms[0] if len(terms) == 1 else Tree("+", tuple(terms))
        if self.take("over"):
            self.deeper()
            return Tree("/", (result, self.sum()))
        return result

    def signed(self) -> Tree:
        negative = self.minus()
        term = self.product()
        return Tree("-", (term,)) if negative else term

    def minus(self) -> bool:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        return negative

    def starts_factor(self) -> bool:
        bar = self.at("|") and not self.within_bars
        return self.next.kind not in ("operator", "end") or self.at(*_STARTERS) or bar

    def product(self) -> Tree:
        depth, factors = self.depth, self.adjacent()
        while operator := self.take("*", "/"):
            negative = self.minus()
            first, *rest = self.adjacent()
            first = Tree("-", (first,)) if negative else first
            if operator == "*":
                factors += [first, *rest]
                continue
            self.deeper()
            if rest and all(factor.kind == "unit" for factor in rest):  # 30/2 kN, but 30 kN/2 m
                below = has_unit(product_of(factors))
                quotient = Tree("/", (product_of(factors), product_of([first, *rest * below])))
                factors = [quotient, *rest * (not below)]
                continue
            factors = self.divided(product_of(factors), [first, *rest])
        self.depth = depth
        return product_of(factors)

    def divided(self, above: Tree, factors: list[Tree]) -> list[Tree]:
        """The quotient, and the factors that are left. Only 3/8 qL and qL/2 (L - a) plainly leave any."""

        def cut_at(cut: int) -> list[Tree]:
            return [Tree("/", (above, product_of(factors[:cut]))), *factors[cut:]]

        if factors[1:] and not self.cuts:
            error = OpenSlash(
                ambiguous("a product after /", *cut_at(len(factors)), product_of(cut_at(1))).cause
            )
            error.factors = len(factors)
            raise error
        quotient, *rest = cut_at(self.cuts.pop(0) if factors[1:] else 1)
        self.is_strained |= bool(rest) and not is_number(quotient) and rest[0].kind != "+"
        return [quotient, *rest]

    def adjacent(self) -> list[Tree]:
        """Factors with no sign between them."""
        factors = self.factor()
        while self.starts_factor() and not self.opens_term():
            before = self.tokens[self.index - 1]
            token = next(token for token in self.tokens[self.index :] if token.text != "{")
            following = self.factor()
            check_neighbours(factors[-1], following[0], before, token, self.plain, self.next.kind == "end")
            factors += following
        return factors

    def opens_term(self) -> bool:
        """Whether braces start with a sign, as in a{-b}, which prints a - b. Then they are taken away."""
        end = self.closing() if self.at("{") else self.index
        inside = [token.text for token in self.tokens[self.index + 1 : end] if token.text != "{"]
        if inside[:1] not in (["+"], ["-"]):
            return False
        if "over" in inside or self.tokens[end].text != "}" or self.tokens[end + 1].text in ("^", "_"):
            raise InputError("a sign within braces is ambiguous: it may start a term or a factor")
        del self.tokens[end], self.tokens[self.index]
        return not self.at("{") or self.opens_term()

    def factor(self) -> list[Tree]:
        """One factor with its power. Adjacent letters give several, and the power goes to the last."""
        self.deeper()
        *factors, last = self.names() if self.at_name() else [self.atom()]
        if last.kind == "macaulay" and self.take("^"):
            last = replace(last, parts=(last.parts[0], self.exponent()))
            if not (power := evaluate(last.parts[1])).is_Integer or power < 0:
                raise InputError("the power of a Macaulay bracket is a whole number, 0 or more")
        if self.take("°"):
            last = product_of([last, _DEGREE])
        elif self.take("^"):
            last = product_of([last, _DEGREE]) if self.degrees() else Tree("^", (last, self.exponent()))
        self.depth -= 1
        return [*factors, last]

    def degrees(self) -> bool:
        if [token.text for token in self.tokens[self.index : self.index + 3]] == ["{", "°", "}"]:
            self.index += 3
            return True
        return bool(self.take("°"))

    def names(self) -> list[Tree]:
        run, spaced = self.letters()
        more_run, more_spaced = self.across_dot(run)
        run, spaced = run + more_run, spaced + more_spaced
        base = []
        if self.is_euler(run):
            self.notes.append(EULER)
            run, base = run[:-1], [constant(sympy.E)]
        names = self.vocabulary.split(run, spaced[: len(run)]) if run else []
        nodes = [*map(self.named, names), *base]
        inside = self.bracket()
        word = run[max((place for place, gap in enumerate(spaced[: len(run)]) if gap), default=0) :]
        if base or inside is None:
            self.uses += map(calls.Use, names)
        elif names[-1] not in self.vocabulary:
            after = [token.text for token in self.tokens[self.closing() + 1 :][:1]]
            set_apart = self.next.gap >= WIDE or self.at("^") or after == ["^"]
            own = names[-len(word) :]
            self.uses += [
                *map(calls.Use, names[: -len(word)]),
                *calls.uses(own, inside, set_apart, self.tokens[self.index - 1].upright),
            ]
        elif self.vocabulary.is_function(names[-1]) and not self.at("[", r"\{"):
            nodes[-1] = self.taken_at(nodes[-1], inside)
        elif calls.is_place(inside) and not self.at("^", "}"):
            nodes[-1] = self.applied(nodes[-1], inside)
        return nodes

    def bracket(self) -> list[Token] | None:
        """What the bracket holds that follows a name, even after a power, as in f^2(x)."""
        start = self.index
        self.index += self.tokens[start - 1].upright and self.at("}")
        if self.take("^") and self.next.kind != "end":
            self.index = min(self.closing() + 1, len(self.tokens) - 1)
        self.index += self.at("{") and self.tokens[self.index + 1].text == "("
        opens = self.at("(", "[", r"\{") and not self.at_name()
        inside = self.tokens[self.index + 1 : self.closing()] if opens else None
        self.index = start
        return inside

    def taken_at(self, function: Tree, inside: list[Token]) -> Tree:
        """A function along a member at the place in its bracket: v(L/2), v(x = L - a), M^2(x)."""
        texts = [token.text for token in inside]
        if self.at("^") and texts == ["x"]:
            start = self.index
            self.advance()
            opener = self.closing() + 1
            if self.tokens[opener].text == "(":
                del self.tokens[opener : opener + 3]
                self.index = start
                return function
        is_named = texts[:2] == ["x", "="]
        if not (self.at("(") and (is_named or calls.is_place(inside))):
            raise InputError(
                rf"{function.spelling}(...) is ambiguous: a place, or a factor. Write (x = ...), or \cdot"
            )
        self.index += 1 + 2 * is_named
        place = self.enclosed(")")
        if place.value == X:
            return function
        return Tree("value", (function, Tree("name", value=X, spelling=Spelling("x")), place))

    def applied(self, name: Tree, inside: list[Token]) -> Tree:
        """A declared name before one term in brackets. One that stands for a function of x is taken there."""
        if name.value.has(X) and name.value != X and self.take("("):
            place = evaluate(self.enclosed(")"))
            return name if place == X else constant(substitute(name.value, {X: place}))
        if name.spelling and name.spelling.letters in calls.ALONG and calls.is_lone(inside):
            raise InputError(f"{name.spelling}({inside[0].text}) is ambiguous: a function, or a product")
        return name

    def across_dot(self, run: list[Spelling]) -> tuple[list[Spelling], list[bool]]:
        r"""The I of E \cdot I, where EI is declared and E is not."""
        start, tokens = self.index, self.tokens[:]
        divides = self.tokens[start - len(run) - 1].text == "/"
        unknown = not self.vocabulary.open and run[-1] not in self.vocabulary
        is_bare = run[-1] == Spelling(run[-1].letters)
        if unknown and is_bare and not divides and self.take("*") and self.at_name():
            more, spaced = self.letters()
            if join([run[-1], more[0]]) in self.vocabulary and not (len(more) == 1 and self.at("^")):
                return more, spaced
        self.index, self.tokens = start, tokens
        return [], []

    def is_euler(self, run: list[Spelling]) -> bool:
        """Whether the last letter is the base of e^x, and no symbol."""
        if run[-1] != Spelling("e") or not self.at("^") or run[-1] in self.vocabulary:
            return False
        script = [token.kind for token in self.tokens[self.index + 1 :][:3]]
        numeric = script[0] == "number" or script == ["operator", "number", "operator"]
        return not (self.vocabulary.open and numeric)

    def named(self, spelling: Spelling) -> Tree:
        if spelling in (Spelling("π"), Spelling("ℯ")):
            return constant(self.vocabulary[spelling])
        if spelling.letters in self.counters and (count := self.vocabulary[spelling]).is_Integer:
            return constant(count)
        self.met.add(replace(spelling, primes=0) if self.vocabulary.is_derivative(spelling) else spelling)
        if self.vocabulary.is_derivative(spelling):
            self.notes.append(f"{spelling} is read as a derivative by x.")
        return Tree("name", value=self.vocabulary[spelling], spelling=spelling)

    def atom(self) -> Tree:
        if not self.starts_factor() and not self.at("|"):
            raise self.stray("it ends where a number or a name should follow")
        before, token = self.tokens[self.index - 1], self.advance()
        if token.kind in ("words", "direction"):
            raise tails.not_read(token)
        if token.kind == "differential":
            raise InputError(f"d{token.text} is out of place")
        if token.kind == "number":
            return self.number(token.text)
        if token.kind == "unit":
            return Tree("unit", text=token.text, value=sympy.S.One)
        if token.kind == "function":
            return self.call(token.text)
        if token.text == "frac":
            return self.derivative() or Tree("/", (self.argument(last=False), self.argument()))
        if token.text in ("sqrt", "√"):
            return self.root(token.text)
        if token.text == r"\begin":
            return self.matrix()
        if token.text == "|":
            return Tree("call", (self.enclosed("|"),), "Abs")
        inner = self.enclosed(CLOSERS[token.text])
        if token.text == "⟨" or (token.text in ("[", r"\{") and _is_distance(inner)):
            self.notes += [MACAULAY] * (token.text != "⟨")
            return Tree("macaulay", (inner, self.number("1")), token.text)
        if token.text == "[" and _is_distance_to(inner):
            return replace(inner, text="[")  # a - x, which a cantilever's moment may mean as Macaulay's too
        bound = (
            self.starts_factor() or self.at("*", "/", "^") or before.text not in ("", "=", "+", "&", *CLOSERS)
        )
        if token.text == "{" and ((inner.kind == "+" and bound) or (inner.kind in "*-" and self.at("^"))):
            raise InputError(f"braces around {as_text(inner)} group it but are not printed. Use parentheses")
        return inner

    def number(self, printed: str) -> Tree:
        text = self.numbers.get(printed, printed)
        return Tree("number", text=text, value=parse(text))

    def enclosed(self, closer: str) -> Tree:
        outer, self.within_bars = self.within_bars, closer == "|"
        inner = self.sum()
        self.expect(closer)
        self.within_bars = outer
        return inner

    def argument(self, last: bool = True) -> Tree:
        r"""An argument as TeX takes it: a group, or one character, as in \frac12."""
        token = self.next
        if self.take("{"):
            return self.enclosed("}")
        if token.kind == "number" and len(token.text) > 1:
            if last or not token.text.isdigit():
                raise InputError(f"{token.text} is ambiguous without braces: TeX takes only its first digit")
            self.tokens[self.index] = token._replace(text=token.text[1:], gap=0)
            return self.number(token.text[0])
        if token.kind in ("letter", "accent"):
            (name,) = self.vocabulary.split([self.bare_letter()], [False])
            self.uses.append(calls.Use(name))
            return self.named(name)
        if token.kind != "number" and not self.at("frac", "sqrt"):
            raise self.stray("an argument is missing at the end")
        self.deeper()
        return self.atom()

    def exponent(self) -> Tree:
        negative = self.minus()
        if self.take("("):
            exponent = self.enclosed(")")
        elif self.plain and self.next.kind == "number":
            exponent = self.atom()
        else:
            exponent = self.argument()
        if self.at("^"):
            raise InputError("a^b^c is ambiguous: it may be (a^b)^c or a^(b^c)")
        return Tree("-", (exponent,)) if negative else exponent

    def root(self, sign: str) -> Tree:
        degree = self.enclosed("]") if sign == "sqrt" and self.take("[") else None
        if sign == "√" and not self.at("(", "{"):
            radicand, *rest = self.adjacent()
            if rest:
                inside = Tree("call", (product_of([radicand, *rest]),), "sqrt")
                raise ambiguous(
                    "a product after √", inside, product_of([Tree("call", (radicand,), "sqrt"), *rest])
                )
        else:
            radicand = self.enclosed(")") if self.take("(") else self.argument()
        if degree:
            return Tree("^", (radicand, Tree("/", (self.number("1"), degree))))
        return Tree("call", (radicand,), "sqrt")

    def call(self, name: str) -> Tree:
        base = self.argument() if name == "log" and self.take("_") else None
        if name == "lg":
            name, base = "log", self.number("10")
        power = self.exponent() if self.take("^") else None
        if power and power.kind == "-":
            raise InputError(f"{name}^-1 is ambiguous: the inverse function, or 1/{name}")

        if opener := self.take(*CLOSERS):
            is_printed = opener != "{" or self.at(*CLOSERS)
            argument = self.enclosed(CLOSERS[opener])
            if not is_printed and self.next.gap < WIDE and (self.next.kind == "letter" or self.at("{")):
                raise InputError(f"the argument of {name} is ambiguous: its braces are not printed")
            if self.at("^") and not self.plain:
                raise InputError(f"{name}(u)^n is ambiguous: it may be {name}(u^n) or ({name} u)^n")
        else:
            argument = self.bare_argument(name)
        call = Tree("call", (argument,), name)
        call = Tree("/", (call, Tree("call", (base,), name))) if base else call
        return Tree("^", (call, power)) if power else call

    def bare_argument(self, name: str) -> Tree:
        r"""The kl of \sin kl. Where it ends is clear only at +, -, = or another function."""
        first, factors = self.index, self.factor()
        while (self.next.kind == "letter" or self.at("sqrt")) and factors[-1].kind != "/":
            factors += self.factor()
        if len(factors) > 1 and any(token.gap >= WIDE for token in self.tokens[first + 1 : self.index]):
            outside = product_of([Tree("call", (product_of(factors[:-1]),), name), factors[-1]])
            raise ambiguous(f"the argument of {name}", outside, Tree("call", (product_of(factors),), name))
        start, operator = self.index, self.take("*", "/")
        if self.next.kind in ("function", "unit") or not (operator or self.starts_factor()):
            self.index = start
            return product_of(factors)
        kind, argument, rest = operator or "*", product_of(factors), product_of(self.factor())
        outside = Tree(kind, (Tree("call", (argument,), name), rest))
        raise ambiguous(
            f"the argument of {name}", outside, Tree("call", (Tree(kind, (argument, rest)),), name)
        )

    def derivative(self) -> Tree | None:
        r"""After \frac: {d}{dx} and what follows it, or {d^2 (...)}{dx^2}. None for a plain fraction."""
        start, tokens = self.index, self.tokens[:]
        below = min(self.closing() + 1, len(tokens) - 1)
        above, under = tokens[start + 1 :][:2], tokens[below + 1 :][:2]
        if not (self.at("{") and tokens[below].text == "{" and len(under) == 2 and under[1].kind == "letter"):
            return None
        if above[0].text not in ("d", "∂") or above[0].text != under[0].text or above[1].text == "_":
            return None
        is_symbol = Spelling(above[0].text) in self.vocabulary and not above[0].upright
        if is_symbol and under[1].text != "x":
            return None
        self.index += 2
        order = evaluate(self.exponent()) if self.take("^") else sympy.S.One
        operand = None if self.take("}") else self.enclosed("}")
        self.index += 2
        variable = self.enclosed("}")
        variable, power = (
            (variable.parts[0], evaluate(variable.parts[1])) if variable.kind == "^" else (variable, 1)
        )
        if not operand and variable.kind == "name" and self.starts_factor():
            operand = self.operand()
        if (not operand and is_symbol) or variable.kind == "+":
            self.index, self.tokens = start, tokens
            return None
        sound = variable.kind == "name" and variable.value.is_Symbol and power == order
        if not (
            operand
            and sound
            and order in range(1, HIGHEST_ORDER + 1)
            and evaluate(operand).has(variable.value)
        ):
            raise InputError(NO_DERIVATIVE)
        return Tree("derivative", (operand, variable), str(order))

    def operand(self) -> Tree:
        """What d/dx acts on: a bracket, or the factors that follow it."""
        bracketed, factors = self.at(*CLOSERS), self.adjacent()
        if self.at("*", "/") or (bracketed and factors[1:]):
            raise InputError("it is ambiguous how far the derivative reaches. Put all of that in one bracket")
        return product_of(factors)

    def matrix(self) -> Tree:
        rows = []
        while not self.take(r"\end"):
            cells = [self.sum()]
            while self.take("&"):
                cells.append(self.sum())
            rows.append(Tree("row", tuple(cells)))
            if len(cells) != len(rows[0].parts):
                raise InputError(
                    f"row {len(rows)} of the matrix has {len(cells)} entries, row 1 has {len(rows[0].parts)}"
                )
            if not self.at(r"\end"):
                self.expect(r"\\")
        if not rows:
            raise InputError("the matrix is empty")
        return Tree("matrix", tuple(rows))


def _is_position(node: Tree) -> bool:
    return bool(node.spelling and (node.value == X or node.spelling.letters in _POSITIONS))


def _is_distance_to(inner: Tree) -> bool:
    """Whether it ends as a - x does."""
    return inner.kind == "+" and inner.parts[-1].kind == "-" and _is_position(inner.parts[-1].parts[0])


def _is_distance(inner: Tree) -> bool:
    """Whether it is x - a or x - a - b, which square brackets may mean to vanish while it is negative."""
    first, *others = inner.parts if inner.kind == "+" else [inner]
    rest = [node for other in others for node in other.walk()]
    negative = all(other.kind == "-" for other in others)
    return bool(
        _is_position(first) and others and negative and all(node.value != first.value for node in rest)
    )


def _without_last_unit(tree: Tree) -> tuple[Tree | None, Tree | None]:
    """The tree without the units that end it, and their product."""
    if tree.kind == "unit":
        return None, tree
    if tree.kind not in ("+", "-", "*"):
        return tree, None
    *others, last = tree.parts
    rest, unit = _without_last_unit(last)
    if unit is None or (rest is None and tree.kind != "*"):
        return tree, None
    if rest is not None:
        return replace(tree, parts=(*others, rest)), unit
    if others[-1].kind == "unit":
        both = replace(unit, text=f"{others[-1].text}·{unit.text}")
        return _without_last_unit(product_of([*others[:-1], both]))
    return product_of(others), unit
