"""The claims files in derivations/, and the proof that the checker can fail."""

import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest
import sympy

import symstat
from symstat.core.errors import InputError
from symstat.core.text.document import Item
from symstat.verification.judge import judge
from symstat.verification.library import Library
from symstat.verification.reading.tree import Tree, as_text, constant, evaluate

DERIVATIONS = Path(__file__).parents[2] / "derivations"
TEXTS = ("simovic", "stupar", "gidak-samec")


@cache
def verified(folder):
    return symstat.verify(*sorted((DERIVATIONS / folder).glob("claims*.toml")))


@pytest.mark.parametrize("folder", sorted({path.parent.name for path in DERIVATIONS.glob("*/claims*.toml")}))
def test_every_claim_has_its_expected_verdict(folder):
    assert [(claim.name, claim.explanation) for claim in verified(folder) if not claim.passed] == []


def test_the_three_texts_give_at_least_eighty_proofs():
    assert sum(claim.verdict == "proved" for folder in TEXTS for claim in verified(folder)) >= 80


@pytest.mark.parametrize(
    ("name", "right", "said"),
    [
        ("End moment of a sinking beam with shear strain", "6*EI*GA*w/(GA*l^2 + 12*EI*k)", "should give"),
        ("Heated column: second redundant", None, "7.948"),
        ("Propped beam, load at the fixed end", "q*a^2*(2*l - a)^2/(8*l^2)", "different dimension"),
        ("Stiffness matrix of a fixed beam", None, "(2,3), (2,6), (3,2)"),
        ("Stiffness matrix of a fixed beam", None, "not symmetric"),
        ("Stiffness matrix of a propped beam", None, "(3,1)"),
        ("Inclined column: rotation of joint 4", None, "different dimension"),
        ("Inclined column: movement of the roller", None, "different dimension"),
        ("Inclined column: sway of the beam", None, "different dimension"),
        ("Inclined column: moment at its foot", "(P*a + M)*h/d", "different dimension"),
        ("Settling beam: fixed-end moment of the loaded span", "-q*l^2/8", "l should be l^2"),
        ("Influence line of a frame: moment from H", None, "-29.825"),
    ],
)
def test_what_is_wrong_as_transcribed_is_caught(name, right, said):
    claim = verified("gidak-samec")[name]
    assert claim.verdict == "refuted"
    assert said in " ".join(claim.explanation)
    assert right is None or symstat.verify_formula(claim.derived, equals=right).verdict == "proved"


def test_the_approximations_of_the_encyclopedia():
    """The exact loads at a quarter, a half and three quarters of the threshold bound the worst error."""
    exact = {0.25: 1.798972, 0.5: 2.570652, 0.75: 3.307505}
    linear = verified("encyclopedia")["Spring at mid-height: linear approximation"]
    assert linear.verdict == "approximate" and "below" in linear.explanation[1]
    assert 1 < linear.error / max(1 - (1 + 3 * r) / k for r, k in exact.items()) < 1.1
    southwell = verified("encyclopedia")["Spring at mid-height: Southwell's sum"]
    assert southwell.error == pytest.approx(0.25) and "above" in southwell.explanation[1]
    chain = verified("encyclopedia")["Threshold stiffness, its approximation"]
    errors = [1 - (4 * m - 6) / (m - 1) / (2 + 2 * sympy.cos(sympy.pi / m)) for m in range(2, 30)]
    assert chain.error == pytest.approx(max(map(float, errors)))


def mutant(tree, kind, chance):
    """The tree with one slip of a kind, or None if it has no place for one."""
    nodes = list(tree.walk())
    names = [node for node in nodes if node.kind == "name"]
    places = {"sign": nodes, "coefficient": [node for node in nodes if node.kind == "number"]}.get(
        kind, names
    )
    if not places:
        return None
    node = chance.choice(places)
    changed = {
        "sign": lambda: Tree("-", (node,)),
        "coefficient": lambda: constant(node.value + chance.choice([1, 2, sympy.Rational(1, 1000)])),
        "power": lambda: Tree("^", (node, constant(sympy.Integer(chance.choice([-1, 2, 3]))))),
        "symbol": lambda: chance.choice(names),
    }
    return tree.swap({node: changed[kind]()})


@pytest.mark.parametrize("kind", ["sign", "coefficient", "power", "symbol"])
def test_no_mutant_that_differs_is_accepted(kind):
    """SymPy's own cancellation says which mutants differ."""
    chance, library, counts = random.Random(kind), Library(), {"proved": 0, "refuted": 0}
    for folder in TEXTS:
        for true in verified(folder)._judgements:
            side = true.reading.sides[0]
            if true.outcome.verdict != "proved" or not true.derived.free_symbols:
                continue
            if (tree := mutant(side.tree, kind, chance)) is None:
                continue
            try:
                differs = sympy.cancel(evaluate(tree) - side.value) != 0
            except InputError:
                continue
            keys = {key: item for key, item in true.claim.keys.items() if key != "rename"}
            if not true.against:
                keys["equals"] = Item(as_text(side.tree))
            elif "quantity" not in keys and "model" in keys:
                continue
            claim = replace(true.claim, keys=keys | {"latex": Item(as_text(tree))})
            verdict = judge(claim, library).outcome.verdict
            assert verdict == ("refuted" if differs else "proved"), (claim.name, as_text(tree))
            counts[verdict] += 1
    assert counts["refuted"] >= 30
