"""Read a user's expression into SymPy by recursive descent. Nothing is evaluated as code.

Every name becomes a `Symbol` without assumptions, so `expr.subs("L", 6)` works for the user;
what is known of signs lives in `algebra.field.Field`.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping
from decimal import Decimal

import sympy
from sympy import Expr, Symbol

from symstat.core.errors import InputError, suggestion
from symstat.core.text.arithmetic import FUNCTIONS, apply, bounded, decimal, finite, power
from symstat.core.text.tokens import Lexeme, tokenize

X = Symbol("x")
"""The distance along a member."""

MAX_LENGTH = 200_000
MAX_NESTING = 60
_RELATIONS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge}

Calls = Mapping[str, Callable[[str], Expr]]


def parse(text: str, calls: Calls | None = None) -> Expr:
    """The expression in `text`. `calls` maps a name such as "M" to a reader of the whole text "M(A,B)".

    >>> parse("3 EI/L² + 0.1")
    3*EI/L**2 + 1/10
    """
    return _read(text, calls, lambda parser: parser.sum())


def parse_ordering(text: str) -> list[tuple[Expr, bool]]:
    """For a chain such as "a < b <= L": each larger side minus the smaller, and whether strictly."""
    links = _read(text, None, lambda parser: parser.chain())
    return [(b - a if "<" in sign else a - b, "=" not in sign) for a, sign, b in links]


def to_expr(value: object) -> Expr:
    """The exact expression for a number, a string or a SymPy expression. The float 0.1 gives 1/10."""
    if type(value) is int and abs(value) < 10**18:
        return sympy.Integer(value)
    if isinstance(value, bool):
        raise InputError(f"expected a number or an expression, found {str(value).lower()}")
    if isinstance(value, str):
        return parse(value)
    if isinstance(value, Expr):
        plain = {symbol: Symbol(symbol.name) for symbol in value.free_symbols}
        return finite(value.xreplace(plain | {f: decimal(str(f)) for f in value.atoms(sympy.Float)}))
    if isinstance(value, numbers.Rational):
        return bounded(sympy.Rational(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal | numbers.Real):
        return decimal(str(value))
    found = "a list" if isinstance(value, list | tuple) else "a table" if isinstance(value, dict) else value
    raise InputError(f"expected a number or an expression, found {found}")


def _read(text: str, calls: Calls | None, rule: Callable[[_Parser], Expr]) -> Expr:
    try:
        if len(text) > MAX_LENGTH:
            raise InputError(f"it is longer than the limit of {MAX_LENGTH} characters")
        parser = _Parser(tokenize(text, calls or ()), calls or {})
        result = rule(parser)
        parser.expect("")
    except _CallError as wrapped:
        raise wrapped.args[0] from None
    except InputError as error:
        shown = text if len(text) <= 60 else text[:57] + "..."
        raise InputError(f"cannot read {shown!r}: {error.cause}", error.place, error.advice) from None
    return result


class _CallError(Exception):
    """Carries a call's own complete message past the "cannot read" prefix."""


class _Parser:
    def __init__(self, tokens: list[Lexeme], calls: Calls) -> None:
        self.tokens, self.calls = tokens, calls
        self.index = self.depth = 0

    @property
    def next(self) -> Lexeme:
        return self.tokens[self.index]

    def take(self, *texts: str) -> str:
        """Pass the next token and return its text if it is one of `texts`."""
        if self.next.text not in texts:
            return ""
        self.index += 1
        return self.tokens[self.index - 1].text

    def expect(self, text: str) -> None:
        if self.next.text == text:
            self.index += 1
        elif self.next.text == ",":
            raise InputError(
                "a comma is ambiguous; write decimals with a point (1.5) and thousands plainly (1500)"
            )
        elif self.next.kind == "end":
            raise InputError(f"a '{text}' is missing at the end")
        else:
            raise InputError(f"'{self.next.text}' is out of place")

    def chain(self) -> list[tuple[Expr, str, Expr]]:
        links, left = [], self.sum()
        while sign := self.take(*_RELATIONS):
            right = self.sum()
            links.append((left, sign, right))
            left = right
        if not links:
            raise InputError("expected an ordering such as a < L")
        return links

    def sum(self) -> Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return sympy.Add(*terms)

    def product(self) -> Expr:
        result, operator = self.signed(), ""
        while True:
            if explicit := self.take("*", "/"):
                operator, factor = explicit, self.signed()
            elif self.next.kind in ("name", "call") or self.next.text in ("(", "√"):
                if operator == "/":
                    raise InputError("a/b c is ambiguous; write a/(b*c) or a/b*c")
                factor = self.signed()
            elif self.next.kind == "number":
                raise InputError(f"an operator is missing before {self.next.text}")
            else:
                return result
            result = bounded(result * (finite(1 / factor) if explicit == "/" else factor))

    def signed(self) -> Expr:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"it is nested deeper than the limit of {MAX_NESTING}")
        if sign := self.take("+", "-"):
            result = self.signed() if sign == "+" else -self.signed()
        else:
            result = self.atom()
            if self.take("^", "**"):
                result = power(result, self.signed())
                if self.next.kind == "name" and not self.next.spaced:
                    raise InputError("a^2b is ambiguous; write a^(2*b) or a^2*b")
        self.depth -= 1
        return result

    def atom(self) -> Expr:
        token = self.next
        if token.kind == "end":
            raise InputError("it ends where a number or a name should follow")
        self.index += 1
        if token.kind == "number":
            return decimal(token.text)
        if token.kind == "call":
            try:
                return self.calls[token.text.partition("(")[0].strip()](token.text)
            except InputError as error:
                raise _CallError(error) from None
        if token.kind == "name":
            return self.named(token.text)
        if token.text == "√" and self.next.text != "√":
            return apply("sqrt", self.atom())
        if token.text == "(":
            inner = self.sum()
            self.expect(")")
            return inner
        raise InputError(f"'{token.text}' is out of place")

    def named(self, name: str) -> Expr:
        if name == "Piecewise" and self.take("("):
            return self.pieces()
        if name in FUNCTIONS:
            if not self.take("("):
                raise InputError(f"{name} is a function; write {name}(...)")
            argument = self.sum()
            self.expect(")")
            return apply(name, argument)
        if name == "pi":
            return sympy.pi
        if self.next.text == "(" and not self.next.spaced:
            hint = suggestion(name, [*self.calls, *FUNCTIONS])
            raise InputError(f"{name} is not a function; for a product write {name}*(...). {hint}")
        return Symbol(name)

    def pieces(self) -> Expr:
        """Piecewise((value, x <= a), (value, True)), as results along a member are printed."""
        pieces: list[tuple[Expr, Expr]] = []
        while not pieces or self.take(","):
            self.expect("(")
            value = self.sum()
            self.expect(",")
            links = [] if self.take("True") else self.chain()
            pieces.append((value, sympy.And(*(_RELATIONS[sign](a, b) for a, sign, b in links))))
            self.expect(")")
        self.expect(")")
        if pieces[-1][1] is not sympy.true:
            raise InputError("the last piece of Piecewise needs the condition True")
        return sympy.Piecewise(*pieces)
