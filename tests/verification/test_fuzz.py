"""Seeded fuzzing of the reader. Set SYMSTAT_FUZZ to a number of rounds for a longer run."""

import os
import random
from pathlib import Path

import pytest
import sympy

import symstat
from symstat.core.errors import InputError
from symstat.core.text.expression import parse
from symstat.report.mathematics import latex
from symstat.verification.reading.names import Vocabulary
from symstat.verification.reading.printed import as_printed
from symstat.verification.reading.reader import read

ROUNDS = int(os.environ.get("SYMSTAT_FUZZ", "1"))
CASES = Path(__file__).parent / "cases"
SYMBOLS = sympy.symbols("a l q EI k_10 alpha_t phi_1 gamma e d")
VOCABULARIES = (Vocabulary(SYMBOLS), Vocabulary(open=True))
WORDS = r"""
a l q EI E k_{10} k_10 \alpha_t \ell \gamma e d \Delta \pi 0 1 2 12 9 1,5 1{,}500 0.25 1e5 1e999 10^{-6}
+ - * / ^ _ = ' ( ) [ ] { } { } | & , . $ ~ % \\ \, \quad \cdot \frac \dfrac \sqrt \over \sin \tan \exp \ln
\sec \arcsin sin( sqrt( \bar \left \right \approx \circ \prime \text{ \text{kN} \mathrm{e} \operatorname{tg}
\begin{bmatrix} \end{bmatrix} \begin{aligned} \end{aligned} \begin{array} \begin \tag \ ** \{ \}
\frac{d}{dx} \frac{d^2}{dx^2} \partial \mathrm{d} x [x-a] \langle \rangle \qquad sen tg ch \lg \log_
w(L/2) ^{AD} kN mm m \mathrm{m} \text{kN/m} {\rm \mbox{ ^\circ C \mu \text{rad} 0.33 1.0 f(
\int_0^l \int \,dx dx \sum_{i=1}^{3} \sum k_i \begin{cases} \end{cases} < \le \in \max _{\max} \pm \uparrow
\text{for} \text{otherwise} \text{(down)} \text{(tip)} \text{at} \boxed \underbrace \overset \textcolor{red}
\SI{2}{\meter} \num \left. \right|_0^l ]_0^1 |_{x=0} := \Rightarrow \mathbf{1} \phantom \text{where}
² ⁻¹ ₁ ᵢ − · α π ℓ √ ° ½ ′ ≈ 𝑞 ā č ٣ Ⅷ ① ℯ 漢 ǅ __import__
"""
PIECES = [*WORDS.split(), *" \n\t\0\u0304\u200b\u202e\ud800"]
pytestmark = pytest.mark.filterwarnings("ignore:pdfLaTeX")


def soup(chance):
    return chance.choice(["", " "]).join(chance.choices(PIECES, k=chance.randint(1, 9)))


def formula(chance, depth):
    if not depth:
        return chance.choice(
            [*SYMBOLS, sympy.Rational(chance.randint(1, 30), chance.choice([1, 1, 7])), sympy.pi]
        )
    x, y = (formula(chance, chance.randrange(depth)) for _ in range(2))
    wave = chance.choice([sympy.sin, sympy.tan, sympy.cosh, sympy.atan, sympy.sqrt])(
        chance.choice(SYMBOLS) * x**2
    )
    return chance.choice([x + y, x - y, x * y, x / y if y != 0 else x, x ** chance.choice([2, 3]), wave * y])


def damaged(chance):
    text = latex(formula(chance, 3))
    for _ in range(chance.randint(1, 2)):
        start = chance.randrange(len(text) + 1)
        text = (
            text[:start] + chance.choice(["", chance.choice(PIECES)]) + text[start + chance.randint(0, 2) :]
        )
    return text


def test_any_text_is_read_or_refused_and_what_is_shown_is_what_was_read():
    chance, readable = random.Random(ROUNDS), 0
    for round in range(2500 * ROUNDS):
        text = soup(chance) if round % 8 else damaged(chance)
        for vocabulary in VOCABULARIES:
            try:
                reading = read(text, vocabulary)
            except InputError:
                continue
            readable += 1
            (side, *others), shown = reading.sides, reading.text
            assert latex(as_printed(side.tree)), text
            if not others and not any(sign in shown for sign in ("[", "<", "diff", ",", "cases")):
                assert sympy.expand_mul(parse(shown) - side.value) == 0, text
    assert readable > 200 * ROUNDS


def test_our_own_latex_is_read_back_and_typeset_again_unchanged():
    chance = random.Random(ROUNDS)
    for _ in range(150 * ROUNDS):
        expr = formula(chance, 4)
        side = read(latex(expr), VOCABULARIES[0]).sides[0]
        value = read(latex(as_printed(side.tree)), VOCABULARIES[0]).sides[0].value
        point = {symbol: sympy.Rational(chance.randint(20, 99), 97) for symbol in SYMBOLS}
        assert abs((value - expr).evalf(20, subs=point)) <= 1e-15 * abs(expr.evalf(20, subs=point)), latex(
            expr
        )


def test_any_text_gets_a_verdict():
    chance, verdicts = random.Random(ROUNDS), set()
    targets = [
        {"equals": r"\frac{a}{l} + \sqrt{q}"},
        {"against": "strut.beta"},
        {"against": "euler.pinned.equation"},
        {
            "model": CASES / "propped.toml",
            "quantity": "moment(A,B,x)",
            "rename": {"a": "L", "q": "w", "l": "L"},
        },
        {},
    ]
    for round in range(400 * ROUNDS):
        text = soup(chance) if round % 8 else damaged(chance)
        target = chance.choice(targets)
        renamed = {"rename": {"a": "u"}} if "euler" in target.get("against", "") else {}
        text += "" if target else chance.choice([" = ", r" \approx "]) + soup(chance)
        verdict = symstat.verify_formula(text, time_limit=30, **target, **renamed)
        assert verdict.explanation or verdict.passed, text
        verdicts |= {verdict.verdict} if target else set()
    assert verdicts >= {"refuted", "unreadable"} and "proved" not in verdicts
