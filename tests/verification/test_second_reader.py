"""Our reader against an independent one, on every formula of the published claims that both can read."""

import math
import re
from pathlib import Path

import pytest
import sympy

from symstat.core.errors import InputError
from symstat.verification.claims import printed_text, read_claims
from symstat.verification.reading.names import LETTERS, Vocabulary
from symstat.verification.reading.reader import read

ROOT = Path(__file__).parents[2]
GREEK = "|".join(sorted(set(LETTERS) - {"pi"}, key=len, reverse=True))
LETTER = rf"(?:\\Delta\s*)?(?:\\(?:{GREEK})(?![A-Za-z])|[A-Za-z])"
NAME = re.compile(
    rf"(?P<kept>\\(?:begin|end|operatorname)\{{\w+\}})"
    rf"|(?:\\(?:bar|hat)\{{{LETTER}\}}|{LETTER})'*(?:_(?:\{{[^{{}}]*\}}|\w))?|(?P<command>\\[A-Za-z]+)"
)


def neutral(latex):
    """With a decimal point, and each name as a letter that means nothing special to either."""
    names = {}

    def renamed(match):
        if match["kept"] or match["command"]:
            return match[0]
        name = f"z_{{{names.setdefault(match[0], len(names) + 10)}}}"
        is_raised, is_called = text[: match.start()].endswith("^"), text[match.end() :].lstrip()[:1] == "("
        return f"{{{name}}}" if is_raised else f" {name}" + r" \cdot " * is_called

    text = re.sub(r"(?<=[0-9])(?:,|\{,\})(?=[0-9])", ".", latex.replace(r"C^\circ", "C_0"))
    return NAME.sub(renamed, text)


def sides():
    for path in sorted(ROOT.glob("derivations/*/claims.toml")):
        for claim in read_claims(path).claims:
            for key in claim.keys.keys() & {"latex", "equals"}:
                text = re.sub(
                    r"\\text\{[^{}]*\}(\^\d)?|\\[,;]|\\left|\\right", " ", printed_text(claim.keys[key])
                )
                yield from re.split(r"=|\\approx", text)


def at_a_point(expr):
    """Built anew from its leaves, since the other reader leaves its products unevaluated."""
    if isinstance(expr, sympy.MatrixBase):
        return sympy.ImmutableMatrix(expr).applyfunc(at_a_point)
    if expr.is_Symbol:
        return sympy.Float(int(re.sub(r"\D", "", expr.name)) ** 2, 30) / 197
    parts = [at_a_point(part) for part in expr.args]
    return math.prod(parts) if expr.is_Mul else expr.func(*parts) if parts else expr


def test_the_two_readers_agree():
    other = pytest.importorskip("latex2sympy2_extended")
    compared, differing = 0, []
    for latex in sorted(set(map(neutral, sides()))):
        try:
            ours = read(latex, Vocabulary(open=True)).sides[0].value
        except InputError:
            continue
        try:
            theirs = other.latex2sympy(latex, normalization_config=None)
        except Exception:  # it has no error class of its own
            continue
        first, second = (sympy.Matrix([at_a_point(value)]).evalf(30) for value in (ours, theirs))
        compared += 1
        if first.shape != second.shape or (first - second).norm() > 1e-12 * first.norm():
            differing.append(latex)
    assert differing == [] and compared > 150
    print(f"{compared} formulas compared")
