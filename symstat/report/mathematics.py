"""Expressions as LaTeX, with any name made safe."""

from __future__ import annotations

import re
from collections.abc import Callable

import sympy
from sympy import Basic, Expr
from sympy.printing.latex import LatexPrinter

from symstat.core.text.digits import DIGITS, number
from symstat.core.text.plain import ReadingOrder
from symstat.report.letters import COMMANDS, GREEK, escape
from symstat.working.steps import Words

RELATIONS = {"=": "=", "≈": r"\approx", "<": "<", "≤": r"\le", ">": ">", "≥": r"\ge", "≠": r"\ne"}

Upright = Callable[[str], str]
"""Sets text inside mathematics. pdfLaTeX, MathML and matplotlib each need it escaped in their own way."""


def upright(text: str) -> str:
    return rf"\text{{{escape(text)}}}"


def latex(expr: Basic | float, words: Upright = upright, digits: int = DIGITS) -> str:
    """The LaTeX of an expression, a matrix or a number."""
    if isinstance(expr, int | float):
        return decimal(expr, digits)
    return str(_TexPrinter(words, digits).doprint(expr))


def decimal(value: float, digits: int = DIGITS) -> str:
    mantissa, _, exponent = (str(value) if isinstance(value, int) else number(value, digits)).partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa.replace("inf", r"\infty")


def symbol(name: str, words: Upright = upright) -> str:
    """EI_c, gamma, Mbar_A,B, M'_10, DeltaT and x1 as a book sets them."""
    base, _, index = name.partition("_")
    if turning := re.fullmatch("(phi)([xyz])", base) if index else None:  # a stage's rotation about an axis
        base, index = turning[1], f"{turning[2]},{index}"
    primes = base[len(base.rstrip("'")) :]
    base = base.rstrip("'")
    if not index and (numbered := re.fullmatch(r"(\D+)([0-9]+)", base)):
        base, index = numbered.groups()
    if accented := re.fullmatch(r"(.+?)(bar|hat|tilde)", base):
        base = rf"\{accented[2]}{{{_letters(accented[1], words)}}}"
    else:
        base = _letters(base, words)
    if primes:
        base += "^{" + " ".join([r"\prime"] * len(primes)) + "}"
    if not index:
        return base
    parts = index.split("_" if re.fullmatch(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)+", index) else ",")
    return base + "_{" + ",".join(_index(part, words) for part in parts) + "}"


def _letters(name: str, words: Upright) -> str:
    if name in GREEK:
        return "\\" + name
    if name in COMMANDS:
        return COMMANDS[name]
    if prefixed := re.fullmatch(r"(Delta|Δ|Sigma|Σ)(.+)", name):
        return f"{_letters(prefixed[1], words)} {_letters(prefixed[2], words)}"
    if re.fullmatch(r"[A-Za-z0-9]+", name):
        return name
    return words(name)


def _index(name: str, words: Upright) -> str:
    is_word = re.fullmatch("[a-z]{3,}", name) and name not in GREEK
    return rf"\mathrm{{{name}}}" if is_word else _letters(name, words)


_LOAD = re.compile(r"[qpPFH](_?[0-9]+|_.*)?")


class _Load(sympy.Symbol):
    def sort_key(self, order: str | None = None) -> object:
        return sympy.Symbol(" " + self.name).sort_key(order)


class _TexPrinter(ReadingOrder, LatexPrinter):
    def __init__(self, words: Upright, digits: int) -> None:
        super().__init__({"mul_symbol": None, "ln_notation": True, "inv_trig_style": "full"})
        self.words, self.digits = words, digits
        self._settings["mul_symbol_latex"] = r"\, "

    def _print_Symbol(self, expr: Expr, style: str = "plain") -> str:
        return self.words(expr.name) if isinstance(expr, Words) else symbol(expr.name, self.words)

    _print_Dummy = _print_Symbol

    def _print_Float(self, expr: Expr) -> str:
        return decimal(float(expr), self.digits)

    def _print_Mul(self, expr: Expr) -> str:
        """As SymPy's, but with the letter of a load first: qL², not L²q."""
        if expr.is_Mul:  # SymPy also sends a power with a negative exponent here
            factors = (
                _Load(f.name) if type(f) is sympy.Symbol and _LOAD.fullmatch(f.name) else f for f in expr.args
            )
            expr = sympy.Mul(*factors, evaluate=False)
        return str(super()._print_Mul(expr))

    def _print_Times(self, expr: Expr) -> str:
        coefficient, name = (self._print(part) for part in expr.args)
        return rf"\left({coefficient}\right) {name}" if expr.args[0].is_Add else rf"{coefficient}\, {name}"

    def _print_Pow(self, expr: Expr) -> str:
        if expr.base.is_Symbol and "'" in expr.base.name and expr.exp.is_Integer and expr.exp > 1:
            return rf"\left({self._print(expr.base)}\right)^{{{expr.exp}}}"
        return str(super()._print_Pow(expr))

    def _print_Piecewise(self, expr: Expr) -> str:
        rows = [
            rf"\displaystyle {self._print(value)} & "
            + (self.words("otherwise") if condition is sympy.true else self._print(condition))
            for value, condition in expr.args
        ]
        return r"\begin{cases} " + r" \\[2ex] ".join(rows) + r" \end{cases}"

    def _print_MatrixBase(self, matrix: sympy.MatrixBase) -> str:
        rows = [" & ".join(self._print(entry) for entry in row) for row in matrix.tolist()]
        gap = r" \\[2.2ex] " if any(r"\frac" in row for row in rows) else r" \\ "
        return r"\begin{bmatrix} " + gap.join(rows).replace(r"\frac", r"\dfrac") + r" \end{bmatrix}"
