"""Characteristic equations as claims: the same roots, whatever the scaling."""

import pytest

import symstat
from symstat import verify_formula

PROPPED = symstat.Model(
    nodes={"A": [0, 0], "B": [0, "L"]},
    members=[{"nodes": ["A", "B"], "EI": "EI"}],
    supports={"A": "fixed", "B": {"ux": "fixed"}},
    loads=[{"node": "B", "Fy": "-P"}],
)
ALIGNMENT = r"""
\frac{G_A G_B u^2}{4} + \frac{G_A + G_B}{2} \left(1 - \frac{u}{\tan u}\right) + \frac{2 \tan(u/2)}{u} = 1
"""


@pytest.mark.parametrize(
    ("latex", "name", "verdict"),
    [
        (r"\tan u = u", "euler.fixed_pinned.equation", "proved"),
        (r"u = \operatorname{tg} u", "euler.fixed_pinned.equation", "proved"),
        (r"\frac{EI}{u^3} (\sin u - u \cos u)^2", "euler.fixed_pinned.equation", "proved"),
        (r"u \cot u = 1", "euler.fixed_pinned.equation", "proved"),
        (r"u = 4.493", "euler.fixed_pinned.equation", "agrees"),
        (r"u = 4.494", "euler.fixed_pinned.equation", "refuted"),
        (r"\tan u = -u", "euler.fixed_pinned.equation", "refuted"),
        (r"\tan u = 1.000001 u", "euler.fixed_pinned.equation", "refuted"),
        (r"(\tan u - u) \sin u = 0", "euler.fixed_pinned.equation", "refuted"),
        (r"(u - 900)(\tan u - u) = 0", "euler.fixed_pinned.equation", "refuted"),
        (r"u = u", "euler.fixed_pinned.equation", "refuted"),
        (r"2 - 2\cos u - u \sin u = 0", "euler.fixed.equation", "proved"),
        (r"1 - \cos u = 0", "euler.fixed.equation", "refuted"),
        (r"\sqrt{1 - u} = \ln u", "euler.pinned.equation", "refuted"),
        (r"|u - 2| \sin u = 0", "euler.pinned.equation", "refuted"),
        (r"\sin^{150} u = \cos u", "euler.pinned.equation", "unreadable"),
        (r"\cos^2 u = 1", "euler.pinned.equation", "proved"),
        (r"\frac{\sin u}{1 - \cos u} = 0", "euler.pinned.equation", "refuted"),
        (r"\frac{u}{\tan u} = -\frac{6 EI_b h}{EI_c L}", "portal.fixed.sway", "proved"),
        (r"\frac{u}{\tan u} = -\frac{6 EI_c h}{EI_b L}", "portal.fixed.sway", "refuted"),
        (ALIGNMENT, "alignment.braced", "proved"),
        (r"3P^2 - 4PCl + C^2 l^2 = 0", "links.three_span.equation", "proved"),
        (r"3P - Cl = 0", "links.three_span.equation", "refuted"),
    ],
)
def test_against_the_catalogue(latex, name, verdict):
    assert verify_formula(latex, against=name).verdict == verdict


@pytest.mark.parametrize(
    ("latex", "quantity", "keys", "verdict"),
    [
        (r"\tan u = u", "factor", {}, "proved"),
        (r"\tan kL = kL", "equation", {"rename": {"k": "sqrt(factor*P/EI)"}}, "proved"),
        (r"\tan kL = kL", "factor", {"rename": {"k": "sqrt(P/EI)"}}, "proved"),
        (r"\tan\left(L\sqrt{P/EI}\right) = L\sqrt{P/EI}", "factor", {}, "proved"),
        (r"\tan u = 2u", "factor", {}, "refuted"),
        (r"u = 4{,}4934", "factor", {}, "agrees"),
        (r"P = 20.19 \frac{EI}{L^2}", "factor", {}, "agrees"),
        (r"P_{cr} = 20.19 \frac{EI}{L^2}", "factor*P", {}, "agrees"),
        (r"P_{cr} = \frac{\pi^2 EI}{(0.7 L)^2}", "factor*P", {}, "refuted"),
        (r"P_{cr} = \frac{\pi^2 EI}{(0.7 L)^2}", "factor*P", {"tolerance": "0.3%"}, "agrees"),
    ],
)
def test_against_a_model(latex, quantity, keys, verdict):
    assert verify_formula(latex, model=PROPPED, quantity=quantity, **keys).verdict == verdict


def test_the_factor_needs_the_family_of_the_lowest_mode_and_the_equation_needs_all(cases):
    portal = {"model": cases / "portal-buckling.toml"}
    sway = r"\frac{u}{\tan u} = -\frac{6 EI_b h}{EI_c L}"
    assert verify_formula(sway, quantity="factor", **portal).verdict == "proved"
    partial = verify_formula(sway, quantity="equation", **portal)
    assert partial.verdict == "refuted" and partial.causes == ["branch"]
    braced = r"2 EI_b h (2 - 2\cos u - u \sin u) + EI_c L u (\sin u - u \cos u) = 0"
    higher = verify_formula(braced, quantity="factor", **portal)
    assert higher.causes == ["branch"] and "lowest root" in higher.explanation[0]
    assert verify_formula("7.379154", quantity="factor", **portal).verdict == "agrees"
    assert verify_formula("7.379155", quantity="factor", **portal).verdict == "refuted"


def test_a_wrong_equation_gets_its_cause_and_its_correction_in_u():
    wrong = verify_formula(r"\frac{u}{\tan u} = -\frac{6 EI_c h}{EI_b L}", against="portal.fixed.sway")
    assert wrong.causes == ["swap"]
    signed = verify_formula(r"\tan u = -u", model=PROPPED, quantity="factor")
    assert signed.causes == ["term"] and "factor" not in signed.correction
    assert verify_formula(signed.correction, against="euler.fixed_pinned.equation").verdict == "proved"
