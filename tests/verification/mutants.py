"""Seeded false claims, each beside a true one that is written differently.

    python -m tests.verification.mutants 10000

The true formulas are typed from statics, and whether a mutant differs is settled here in fractions or in
mpmath, without the product's algebra. Sizes run from 1e-3 to 1e6.
"""

import random
import sys
import tempfile
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import sympy

from symstat.core.text.document import Item
from symstat.verification.claims import read_claim
from symstat.verification.judge import judge
from symstat.verification.library import Library

DECADES = range(-3, 7)
BEAM = """members = [{{ nodes = ["A", "B"], EI = "EI" }}]
nodes = {{ A = [0, 0], B = ["{span}", 0] }}
supports = {{ A = "{left}", B = "roller" }}
loads = [{loads}]
"""
UNIFORM = '{ member = ["A", "B"], qy = "-q" }'


def exact(number):
    """A positive fraction as LaTeX that cannot be taken for a rounded number."""
    return (
        str(number.numerator)
        if number.denominator == 1
        else rf"\frac{{{number.numerator}}}{{{number.denominator}}}"
    )


def size(chance):
    return Fraction(chance.randint(10, 99), 10) * Fraction(10) ** chance.choice(DECADES[:-1])


def slight(chance):
    return 1 + chance.choice((1, -1)) * Fraction(1, chance.randint(2, 9) * 10 ** chance.randint(0, 12))


def model(folder, text):
    path = folder / f"{random.Random(text).getrandbits(64)}.toml"
    if not path.exists():
        path.write_text(text)
    return str(path)


def formula(chance, folder):
    """A propped beam under a point load, in another algebraic form, and with one slip."""
    P, a, L, EI = symbols = sympy.symbols("P a L EI")
    scale = Fraction(10) ** chance.choice(DECADES)
    p, b = P * scale, L - a
    quantity, true = chance.choice([
        ("M(A,B)", p * a * b * (L + b) / (2 * L**2)),
        ("Ry(B)", p * a**2 * (3 * L - a) / (2 * L**3)),
        ("Ry(A)", p * b * (3 * L**2 - b**2) / (2 * L**3)),
        ("rot(B)", p * a**2 * b / (4 * EI * L)),
        ("deflection(A,B,a)", -p * a**3 * b**2 * (3 * L + b) / (12 * EI * L**3)),
    ])  # fmt: skip
    load = f'{{ member = ["A", "B"], at = "a", Fy = "-P*{scale}" }}'
    keys = {"model": model(folder, BEAM.format(span="L", left="fixed", loads=load)), "quantity": quantity}
    written = chance.choice([sympy.expand, sympy.factor, sympy.together, lambda e: e])(true)
    while True:
        part = chance.choice([part for part in sympy.preorder_traversal(written) if not part.is_Number])
        slips = [-part, part * sympy.Rational(slight(chance)), part**2, part + 1, chance.choice(symbols)]
        false = written.xreplace({part: chance.choice(slips)})
        point = dict(zip(symbols, map(sympy.Rational, ("31/7", "13/11", "97/17", "59/3")), strict=True))
        if (gap := (false - true).xreplace(point)).is_Rational and gap:
            break
    one = chance.choice(["", r"\frac{|L - a|}{L - a}", r"(\cosh^2 L - \sinh^2 L)", r"\frac{\sqrt{a^2}}{a}"])
    return [
        keys | {"latex": (one and one + r" \cdot ") + rf"\left({sympy.latex(e)}\right)"}
        for e in (false, written)
    ]


def piecewise(chance, folder):
    """The moment line of a simple beam under up to three point loads."""
    shape = random.Random(chance.randrange(60))
    span = Fraction(shape.randint(10, 99), 10) * Fraction(10) ** shape.choice(DECADES[:-1])
    places = sorted(
        span * Fraction(k, 1000) for k in shape.sample([1, 2, 999, *range(50, 1000, 50)], shape.randint(1, 3))
    )
    forces = [Fraction(shape.randint(1, 9)) for _ in places]
    loads = ", ".join(
        f'{{ member = ["A", "B"], at = "{c}", Fy = "-{f}*P" }}' for c, f in zip(places, forces, strict=True)
    )
    keys = {
        "model": model(folder, BEAM.format(span=span, left="pinned", loads=loads)),
        "quantity": "moment(A,B,x)",
    }
    reaction = sum(f * (span - c) / span for c, f in zip(places, forces, strict=True))
    true = [(-f, c, True) for c, f in zip(places, forces, strict=True)]  # a factor, a start, whether it waits
    index, false = chance.randrange(len(true)), list(true)
    factor, start, _ = true[index]
    middle, width = span * Fraction(chance.randint(1, 996), 997), span / 10 ** chance.randint(3, 12)
    hat = [(1, middle - width, True), (-2, middle, True), (1, middle + width, True)]
    false[index : index + 1] = chance.choice([
        [], [(factor, start, False)], [(factor * slight(chance), start, True)], [true[index], *hat],
        [(factor, start * min(share := slight(chance), 1 / share), True)],
        [true[index], (1, span - width, True)],
    ])  # fmt: skip

    def value(terms, x):
        return sum(k * (x - c) for k, c, waits in terms if x > c or not waits)

    assert any(value(true, x) != value(false, x) for x in (0, span, *(c for _, c, _ in false)))
    forms = [
        r"\langle {0} \rangle",
        r"\left[{0}\right]",
        r"\frac{{{0} + |{0}|}}{{2}}",
        r"\frac{{{0} + \sqrt{{({0})^2}}}}{{2}}",
    ]
    form = chance.choice(forms)

    def written(terms):
        parts = (
            f" {'+-'[k < 0]} {exact(Fraction(abs(k)))} P \\cdot "
            + (form if waits else "({0})").format(f"x - {exact(c)}")
            for k, c, waits in terms
        )
        return keys | {"latex": f"M(x) = {exact(reaction)} P x" + "".join(parts)}

    return written(false), written(true + chance.choice([[], [(1, span * 2, True)]]))


EQUATIONS = {  # the two sides in sines and cosines, and a root that is a multiple of π
    "euler.pinned.equation": (r"\sin(u)", "0", lambda n: n),
    "euler.cantilever.equation": (r"\cos(u)", "0", lambda n: n + Fraction(1, 2)),
    "euler.fixed.equation": (r"2 - 2\cos(u)", r"u \sin(u)", lambda n: 2 * n),
    "euler.fixed_pinned.equation": (r"\sin(u)", r"u \cos(u)", None),
    "alignment.sway": (r"(G_A G_B u^2 - 36) \sin(u)", r"6 u \cdot (G_A + G_B) \cos(u)", None),
}


def equation(chance, folder):
    """A characteristic equation that gains a root, loses one, or has them all moved."""
    name = chance.choice(sorted(EQUATIONS))
    left, right, root = EQUATIONS[name]
    whole, far = f"({left} - {right})", exact(size(chance))
    factor = chance.choice([far, f"(u + {far})", f"(u^2 + {far})", r"(2 + \cos(u))", r"\cosh(u)", "u^3"])
    rewritten = [
        rf"{factor} \cdot {whole} = 0", rf"\frac{{{left}}}{{{factor}}} = \frac{{{right}}}{{{factor}}}",
        rf"{whole}^2 = 0", rf"\frac{{{whole}}}{{u - {far}}} = 0", rf"|{whole}| = 0",
    ]  # fmt: skip
    mutants = [  # no rational number is a root of these equations
        rf"(u - {far}) \cdot {whole} = 0", rf"(\sqrt{{u}} - {far}) \cdot {whole} = 0",
        rf"{whole} \cdot \cos(u / {far}) = 0" if not root else rf"{whole} \cdot \cos(\pi u / {far}) = 0",
        whole.replace("(u)", f"({exact(slight(chance))} u)") + " = 0", rf"{whole} \cdot \ln(u / {far}) = 0",
    ]  # fmt: skip
    if root:
        hidden = exact(Fraction(root(int(10 ** chance.uniform(0, 6)))))
        mutants += [rf"\frac{{{whole}}}{{u - {hidden} \pi}} = 0"] * 3
    return [{"formula": name, "latex": chance.choice(forms)} for forms in (mutants, rewritten)]


def printed(number, digits, shift=0):
    """A positive number rounded to so many digits, and then moved by `shift` in the last of them."""
    rounded = Decimal(f"{Decimal(mpmath.nstr(number, 30)):.{digits - 1}e}")
    return rounded + shift * Decimal(1).scaleb(rounded.as_tuple().exponent)


def scientific(number):
    if -7 < number.as_tuple().exponent < 0:
        return f"{number:f}"
    return rf"{number.scaleb(-number.adjusted()):f} \cdot 10^{{{number.adjusted()}}}"


def decimals(chance, folder):
    """Coefficients rounded rightly, and with the last digit of one of them wrong."""
    while True:
        fractions = [size(chance) / chance.choice([3, 7, 9, 11, 13]) for _ in range(2)]
        root = chance.choice([1, 1, 2, 3])
        with mpmath.workdps(40):
            values = [mpmath.mpf(f.numerator) / f.denominator * mpmath.sqrt(root) for f in fractions]
            digits = chance.randint(3, 7)
            right = [printed(value, digits) for value in values]
            wrong = printed(values[0], digits, chance.choice([-2, -1, 1, 2]))
            half = mpmath.mpf(10) ** wrong.as_tuple().exponent / 2
            is_off = abs(mpmath.mpf(str(wrong)) - values[0]) > 1.01 * half
        if is_off and all(number.as_tuple().digits[-1] not in (0, 5) for number in right):
            break
    shape = chance.choice([
        r"{0} \cdot \frac{{q L^2}}{{B}}", r"{0} \cdot q L^2 + {1} \cdot P L", r"{0} \cdot a - {1} \cdot b",
        r"\frac{{\pi^2 B}}{{({0} \cdot L)^2}}", r"\frac{{a}}{{{0} \cdot a + {1} \cdot b}}",
        r"{0} \cdot (L - 2a)", r"\sqrt{{{0} \cdot a}}", r"{0}", r"{0} \cdot \frac{{7}}{{3}}",
    ])  # fmt: skip
    true = shape.format(*(rf"{exact(f)} \sqrt{{{root}}}" for f in fractions))
    return [
        {"equals": true, "latex": shape.format(scientific(first), scientific(right[1]))}
        for first in (wrong, right[0])
    ]


FORCES = {"N": 1, "kN": 1000, "MN": 10**6, "kip": Fraction("4448.2216152605"), "kp": Fraction("9.80665")}
LENGTHS = {
    "mm": Fraction(1, 1000),
    "cm": Fraction(1, 100),
    "m": 1,
    "ft": Fraction("0.3048"),
    "in": Fraction("0.0254"),
}
BRACINGS = [
    r"\text{{ {}}}",
    r"\,\mathrm{{{}}}",
    r"{{\text{{ {}}}}}",
    r"\ {{\rm {}}}",
    r"\,[\text{{{}}}]",
    r"~\mbox{{{}}}",
]


def units(chance, folder):
    """A result of a propped beam in any unit, and in a wrong one or with a wrong digit."""
    shape = random.Random(chance.randrange(60))
    force, length = shape.choice(sorted(FORCES)), shape.choice(sorted(LENGTHS))
    q, L, EI = (size(shape) for _ in range(3))
    text = BEAM.format(span="L", left="fixed", loads=UNIFORM)
    text += f'values = {{ q = "{q}", L = "{L}", EI = "{EI}" }}\n'
    text += f'units = {{ force = "{force}", length = "{length}" }}\n'
    results = [("M(A,B)", q * L**2 / 8, 1, 1), ("Ry(B)", 3 * q * L / 8, 1, 0), ("Ry(A)/L", 5 * q / 8, 1, -1)]
    quantity, value, f, n = chance.choice([*results, ("-deflection(A,B,L/2)", q * L**4 / (192 * EI), 0, 1)])
    keys, digits = {"model": model(folder, text), "quantity": quantity}, chance.randint(4, 6)

    def written(names, shown, powers=(f, n), shift=0):
        ratio = (Fraction(FORCES[force]) / FORCES[names[0]]) ** f * (
            Fraction(LENGTHS[length]) / LENGTHS[names[1]]
        ) ** n
        with mpmath.workdps(40):
            number = printed(
                mpmath.mpf((value * ratio).numerator) / (value * ratio).denominator, digits, shift
            )
        sign = "/" if powers[1] < 0 else chance.choice([" ", r"\,", r"\cdot "])
        unit = sign.join(name for name, power in zip(shown, powers, strict=True) if power)
        return keys | {"latex": scientific(number) + chance.choice(BRACINGS).format(unit)}

    names = [chance.choice(sorted(FORCES)), chance.choice(sorted(LENGTHS))]
    place, other = chance.choice([place for place, power in enumerate((f, n)) if power]), list(names)
    other[place] = chance.choice(sorted({*(FORCES, LENGTHS)[place]} - {names[place]}))
    powers = chance.choice(sorted({(1, 1), (1, 0), (0, 1), (1, -1)} - {(f, n)}))
    mutants = [
        written(names, other),
        written(names, names, powers),
        written(names, names, shift=chance.choice([-2, 2])),
    ]
    return chance.choice(mutants), written(names, names)


DRESSES = [
    r"M_{{\max}} := {0}", r"\boxed{{R = {0}}}", r"|S| = \textcolor{{red}}{{{0}}} % as printed",
    r"\underbrace{{{0}}}_{{\text{{all of it}}}} \quad \text{{(by statics)}}", r"\text{{Hence }} S = {0}.",
    r"\int_0^L \frac{{2x}}{{L^2}} \cdot {0} \,\mathrm{{d}}x", r"\sum_{{i=1}}^{{3}} \frac{{i}}{{6}} \cdot {0}",
    r"\left[ \frac{{x}}{{L}} \cdot {0} \right]_0^L", r"{0} \qquad (q > 0)",
    r"\begin{{cases}} {1} & L < 2 \\ {0} & \text{{otherwise}} \end{{cases}}",
    r"\begin{{cases}} {1} & L > 0 \\ {0} & L > 5 \end{{cases}}", r"{1} \pm \left({0} - {1}\right)",
]  # fmt: skip


def notation(chance, folder):
    """A result of a propped beam in some dress, with a slight slip, or with its arrow the wrong way."""
    quantity, size, rest, way, other = chance.choice([
        ("M(A,B)", Fraction(1, 8), "q L^2", r"\text{ (hogging)}", r"\circlearrowright"),
        ("Ry(B)", Fraction(3, 8), "q L", r"\uparrow", r"\text{ (downward)}"),
        ("-deflection(A,B,L/2)", Fraction(1, 192), r"\frac{q L^4}{EI}", r"\;(\downarrow)", r"\uparrow"),
        ("rot(B)", Fraction(1, 48), r"\frac{q L^3}{EI}", r"\text{ ccw}", r"\ \text{(clockwise)}"),
    ])  # fmt: skip
    true, false = (f"{exact(factor)} {rest}" for factor in (size, size * slight(chance)))
    dress = chance.choice(DRESSES)
    pair = chance.choice(
        [(dress.format(false, true), dress.format(true, true))] * 4 + [(true + other, true + way)]
    )
    keys = {"beam": "fixed-roller", "loads": [{"qy": "-q"}], "quantity": quantity}
    return [keys | {"latex": latex} for latex in pair]


KINDS = (formula, piecewise, equation, decimals, units, notation)


def run(seeds, folder):
    """Yield the kind, whether the claim is true, its verdict and its keys: a mutant for each seed, and for
    every other round the true claim too."""
    library = Library()
    for seed in seeds:
        kind = KINDS[seed % len(KINDS)]
        for is_true, keys in list(enumerate(kind(random.Random(seed), folder)))[: 1 + seed // len(KINDS) % 2]:
            verdict = judge(read_claim(Item(keys), f"Seed {seed}"), library).outcome.verdict
            yield kind.__name__, bool(is_true), verdict, {"seed": seed, **keys}


def is_wrong(is_true, verdict):
    return verdict == "refuted" if is_true else verdict in ("proved", "agrees", "approximate")


if __name__ == "__main__":
    counts, faults = Counter(), 0
    with tempfile.TemporaryDirectory() as scratch:
        for kind, is_true, verdict, keys in run(range(*map(int, sys.argv[1:])), Path(scratch)):
            counts[kind, "true" if is_true else "false", verdict] += 1
            faults += is_wrong(is_true, verdict)
            if is_wrong(is_true, verdict) or verdict in ("undecided", "unreadable"):
                print("true" if is_true else "false", verdict, keys, flush=True)
    for row, count in sorted(counts.items()):
        print(*row, count)
    print(f"{faults} wrong verdicts")
    sys.exit(bool(faults))
