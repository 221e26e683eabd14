"""`Model.save` writes a file that loads as an equal model."""

import random
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import symstat

ROOT = Path(__file__).parents[2]
FILES = [p for name in ("tests/cases", "derivations", "symstat") for p in ROOT.glob(f"{name}/**/*.toml")]
a, b, c, x = sympy.symbols("a b c x")


@pytest.fixture
def reloaded(tmp_path):
    def reload(model):
        model.save(tmp_path / "saved.toml")
        return symstat.load(tmp_path / "saved.toml")

    return reload


def beam(**changes):
    tables = {
        "nodes": {1: [0, 0], 2: ["L", 0]},
        "members": [{"nodes": [1, 2], "EI": "EI"}],
        "supports": {1: "fixed", 2: "roller"},
        "loads": [{"member": [1, 2], "qy": "-q"}],
    }
    return symstat.Model(**tables | changes)


def loaded_with(size):
    return beam(loads=[{"member": [1, 2], "qy": size}])


def test_every_model_file_comes_back(reloaded):
    models = [symstat.load(path) for path in FILES if "members" in tomllib.loads(path.read_text("utf-8"))]
    assert len(models) > 40
    for model in models:
        assert reloaded(model)._frame == model._frame


def test_the_file_reads_as_one_that_was_typed(tmp_path):
    model = beam(title="Propped", values={"L": 4.35, "EI": Fraction(1, 3), "q": 1.2e-7}, assume=["L > 2"])
    model.save(tmp_path / "beam.toml")
    assert tomllib.loads((tmp_path / "beam.toml").read_text()) == {
        "format": 1,
        "title": "Propped",
        "assume": ["L > 2"],
        "members": [{"nodes": ["1", "2"], "EI": "EI"}],
        "loads": [{"member": ["1", "2"], "qy": "-q"}],
        "nodes": {"1": [0, 0], "2": ["L", 0]},
        "supports": {"1": "fixed", "2": "roller"},
        "values": {"L": 4.35, "EI": "1/3", "q": 1.2e-7},
    }


def test_every_key_and_odd_names_come_back(reloaded):
    odd, case = 'Č "1" \\ = #[.]', "wind: left's"
    section = {"EA": "rigid", "A": 0.1, "W_pl": "W", "fy": 235, "curve": "b", "alpha_t": 1e-5, "depth": "h"}
    model = symstat.Model(
        title='Two\n"lines" \\frac \x7f\x00 😀',
        nodes={
            odd: [0, 0],
            "loads": [sympy.sqrt(2) * a, 0.1 + 0.2],
            3: [10**30, Fraction(2, 7)],
            "a.b": [1, 9],
        },
        members=[
            {"nodes": [odd, "loads"], "EI": sympy.Symbol("rigid"), "hinges": [odd], **section},
            {
                "nodes": [3, "loads"],
                "EI": "E*I*(1 + x/a)^3",
                "GAs": "G",
                "springs": {3: sympy.Symbol("free")},
            },
            {"nodes": [3, "a.b"], "EI": "rigid", "releases": {"a.b": ["shear", "moment"], 3: "axial"}},
            {"nodes": [odd, "a.b"], "type": "bar", "EA": "μ"},
        ],
        supports={odd: "pinned", 3: {"uy": "k", "rot": "fixed", "angle": 30}, "a.b": {}},
        loads=[
            {"node": 3, "Fx": 0, "uy": "d", "case": case},
            {"member": ["loads", odd], "dT": [0, -20], "T": "x", "from": 0.5, "to": "a", "case": 2},
            {"member": [odd, "loads"], "qx": "Piecewise((q, 1 < x <= a), (0, True))", "projected": True},
            {"member": [3, "loads"], "misfit": 0.002, "m": [1, 2]},
            {"member": ["loads", 3], "at": "a/3", "M": -1},
        ],
        combinations={"1.35 G + Q": {case: 1.35, 2: "psi"}},
        partial_factors={"gamma_M1": 1.1},
        units={"force": "kN", "length": "m"},
        assume=["1 < a <= h"],
        names={"φ": "h/a", "r": "φ^2"},
        values={"μ": "sqrt(2)", "h": 4},
    )
    assert reloaded(model)._frame == model._frame
    for settings in ({"d": 0}, {"a": "h - 1"}, {"k": "oo", "μ": "oo", "E": "oo"}, {"a": 2, "h": 3}):
        changed = model.set(settings)
        assert reloaded(changed) == changed != model


def test_an_assumption_follows_a_setting(reloaded):
    loads = [{"member": [1, 2], "at": at, "Fy": "-P"} for at in "ab"]
    model = beam(loads=loads, assume=["a < b < L"]).set(b="L - a")
    copy = reloaded(model)
    assert [ordering.text for ordering in copy._frame.assume] == ["2*a < L", "0 < a"]
    assert copy.solve()["moment(1,2,x)"] == model.solve()["moment(1,2,x)"]
    assert len({copy, model}) == 1 and copy != "a model"


def test_random_expressions_come_back_unchanged(reloaded):
    chance = random.Random(13)

    def expression(depth):
        if not depth:
            return chance.choice([a, b, c, x, a + b, sympy.pi, sympy.Rational(chance.randint(1, 40), 20)])
        u, v, w = (expression(depth - 1) for _ in range(3))
        return chance.choice([u + v, u - 2 * v, -u / v * w, u / v * 3, u / v / 2, u**2, sympy.sin(u * a) * v])

    sizes = [expression(2) for _ in range(150)]
    model = beam(
        loads=[{"member": [1, 2], "qy": size} for size in sizes if not size.has(sympy.zoo, sympy.nan)]
    )
    assert reloaded(model)._frame == model._frame


@pytest.mark.parametrize(
    "model",
    [
        loaded_with(sympy.Symbol("q 1")),
        loaded_with(2 * sympy.Symbol("pi")),
        loaded_with(sympy.Max(a, b)),
        beam(title="\ud800"),
        beam(supports={1: "fixed", 2: {"uy": "k"}}, loads=[{"node": 2, "uy": 1}]).set(k=0),
    ],
)
def test_what_a_file_cannot_say_is_refused_and_leaves_the_old_file(model, tmp_path):
    (tmp_path / "old.toml").write_text("old")
    with pytest.raises(symstat.InputError, match="cannot be written as a file"):
        model.save(tmp_path / "old.toml")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
