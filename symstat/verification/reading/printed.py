"""A tree as SymPy objects that are set just as they were written, in the book's letters.

SymPy's own products and quotients reorder their factors and work out their numbers, which would hide
the very slip that an errata sheet is about.
"""

from __future__ import annotations

import sympy
from sympy import Expr, ImmutableMatrix, Symbol
from sympy.printing.printer import Printer

from symstat.verification.reading.names import Spelling
from symstat.verification.reading.tree import BINDING, Tree
from symstat.verification.reading.unit_text import pretty
from symstat.working.steps import Label, Ordered, Words


class _Written(Expr):
    """The parts are set in the places of `latex` or `plain`."""

    is_commutative = True
    precedence = 1000  # it brings its own brackets
    latex = plain = "{}"

    def _latex(self, printer: Printer) -> str:
        return self.latex.format(*map(printer._print, self.args))

    def _sympystr(self, printer: Printer) -> str:
        return self.plain.format(*map(printer._print, self.args))


class Bracketed(_Written):
    latex, plain = r"\left({}\right)", "({})"


class WrittenUnit(_Written):
    latex = "{{{}}}"  # the brace keeps a dot from standing before it


class Macaulay(_Written):
    latex, plain = r"\left\langle {}\right\rangle", "<{}>"


class Derivative(_Written):
    plain = "diff({}, {}, {})"

    def _latex(self, printer: Printer) -> str:
        function, variable, order = map(printer._print, self.args)
        power = f"^{{{order}}}" * (order != "1")
        return rf"\frac{{d{power}}}{{d {variable}{power}}}\left({function}\right)"


class Juxtaposed(_Written):
    def _latex(self, printer: Printer) -> str:
        first, *others = map(printer._print, self.args)
        numeric = (*"0123456789", r"\frac", r"\text")
        return str(first) + "".join((r" \cdot " if t.startswith(numeric) else r"\, ") + t for t in others)

    def _sympystr(self, printer: Printer) -> str:
        signs = (" " if isinstance(factor, WrittenUnit) else "*" for factor in self.args)
        return "".join(sign + printer._print(f) for sign, f in zip(signs, self.args, strict=True))[1:]


class Quotient(_Written):
    latex = r"\frac{{{}}}{{{}}}"

    def _sympystr(self, printer: Printer) -> str:
        return "({}/{})".format(*(printer._print(a if a.is_Atom else Bracketed(a)) for a in self.args))


class WrittenIntegral(_Written):
    latex, plain = r"\int_{{{2}}}^{{{3}}} {0}\, d{{{1}}}", "integral({}, {}, {}, {})"


class WrittenSum(_Written):
    latex, plain = r"\sum_{{{1} = {2}}}^{{{3}}} {0}", "sum({}, {}, {}, {})"


class BetweenLimits(_Written):
    latex, plain = r"\left[{0}\right]_{{{1} = {2}}}^{{{3}}}", "between({}, {}, {}, {})"


class AtLimit(_Written):
    latex, plain = r"\left[{0}\right]_{{{1} = {2}}}", "at({}, {}, {})"


class WrittenValue(_Written):
    latex, plain = r"{0}\left({2}\right)", "{0}({2})"


class WrittenOrder(_Written):
    """Its parts are formulas, with the sign between each two as a symbol."""

    def _latex(self, printer: Printer) -> str:
        signs = {"<": "<", ">": ">", "≤": r"\le", "≥": r"\ge"}
        return " ".join(signs[a.name] if n % 2 else printer._print(a) for n, a in enumerate(self.args))

    def _sympystr(self, printer: Printer) -> str:
        return " ".join(a.name if n % 2 else printer._print(a) for n, a in enumerate(self.args))


class WrittenCase(_Written):
    def _latex(self, printer: Printer) -> str:
        value, *orders = map(printer._print, self.args)
        return rf"\displaystyle {value} & " + r",\ ".join(orders)

    def _sympystr(self, printer: Printer) -> str:
        return ", ".join(map(printer._print, self.args))


class WrittenCases(_Written):
    def _latex(self, printer: Printer) -> str:
        return r"\begin{cases} " + r" \\[2ex] ".join(map(printer._print, self.args)) + r" \end{cases}"

    def _sympystr(self, printer: Printer) -> str:
        return f"cases({'; '.join(map(printer._print, self.args))})"


def letter(spelling: Spelling) -> Symbol:
    return Label(str(spelling))


def as_printed(node: Tree) -> Expr | ImmutableMatrix:
    def inner(part: Tree, *bracketed: str) -> Expr:
        return Bracketed(as_printed(part)) if part.kind in bracketed else as_printed(part)

    kind, parts = node.kind, node.parts
    if node.spelling:
        return letter(node.spelling)
    if kind == "unit":
        return WrittenUnit(Words(pretty(node.text)))
    if kind == "in":
        return (
            Juxtaposed(inner(parts[0], "+"), as_printed(parts[1])) if parts[1].text else as_printed(parts[0])
        )
    if kind == "derivative":
        return Derivative(as_printed(parts[0]), as_printed(parts[1]), sympy.Integer(node.text))
    if kind in BINDING:
        between = BetweenLimits if parts[3:] else AtLimit
        written = {"integral": WrittenIntegral, "sum": WrittenSum, "value": WrittenValue}.get(kind, between)
        return written(inner(parts[0], *"+-" * (kind != "between")), *map(as_printed, parts[1:]))
    if kind == "order":
        signed = zip(map(Words, node.text), map(as_printed, parts[1:]), strict=True)
        return WrittenOrder(as_printed(parts[0]), *(part for pair in signed for part in pair))
    if kind == "case":
        return WrittenCase(*map(as_printed, parts), *[Words("otherwise")] * (len(parts) == 1))
    if kind == "cases":
        return WrittenCases(*map(as_printed, parts))
    if kind == "macaulay":
        return sympy.Pow(Macaulay(as_printed(parts[0])), Juxtaposed(as_printed(parts[1])), evaluate=False)
    if node.value is not None:
        return Words(node.text) if node.text and not node.text.isdigit() else node.value
    if kind == "matrix":
        return ImmutableMatrix([[Juxtaposed(as_printed(cell)) for cell in row.parts] for row in parts])
    if kind == "+":
        terms = (inner(part, "+") for part in parts)
        return Ordered(*(Juxtaposed(term) if term.is_Matrix else term for term in terms), evaluate=False)
    if kind == "-":
        return -Juxtaposed(inner(parts[0], "+", "-"))
    if kind == "*":
        return Juxtaposed(*(inner(part, "+", "-", "*", "sum") for part in parts))
    if kind == "/":
        return Quotient(*map(as_printed, parts))
    if kind == "^":
        base = inner(parts[0], "+", "-", "*", "/", "^", "call", "macaulay", "derivative", *BINDING[:3])
        return sympy.Pow(base, Juxtaposed(as_printed(parts[1])), evaluate=False)
    return getattr(sympy, node.text)(Juxtaposed(as_printed(parts[0])), evaluate=False)
