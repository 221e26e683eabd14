"""The coefficients of the hand methods, against the general solver and the methods themselves."""

import random
from fractions import Fraction

import pytest
import sympy

from symstat import Model, formula


def same(first, second):
    return sympy.cancel(first - second) == 0


def half_frame(loads, supports=()):
    """The strut has the length s, whatever its slope."""
    top = "sqrt(s^2 - a^2)"
    return Model(
        assume=["a < s"],
        nodes={
            0: [0, 0],
            1: ["a", top],
            2: ["a", f"{top} + 1"],
            "p": ["a + l", top],
            "r": ["a + l", f"{top} + 1"],
        },
        members=[
            {"nodes": [0, 1], "EI": "k_10*s"},
            {"nodes": [1, 2], "EI": "k_12"},
            {"nodes": [1, "p"], "EI": "k_1p*l"},
            {"nodes": [2, "r"], "EI": "k_ip*l"},
        ],
        supports={0: "fixed", "p": "roller", "r": "roller", **dict(supports)},
        loads=loads,
    ).solve()


def test_strut_coefficients_hold_in_the_solved_half_frame():
    """Two opposite couples turn the joints and leave the rollers to balance the strut's moment."""
    solution = half_frame([{"node": 1, "M": 1}, {"node": 2, "M": -1}])
    k_10, k_1p, k_ip = sympy.symbols("k_10 k_1p k_ip")
    phi, head = solution["rot(1)"], solution["M(1,0)"]
    upper = solution["M(2,r)"] - 3 * k_ip * solution["rot(2)"]
    expected = {
        "alpha": head / (k_10 * phi),
        "beta": solution["M(1,p)"] / (k_1p * phi),
        "gamma": upper / (k_ip * phi),
        "eta": upper / (k_ip * head),
        "chi": solution["M(0,1)"] / head,
    }
    for name, value in expected.items():
        assert same(formula(f"strut.{name}").expr, value), name
    assert same(formula("strut.delta", phi_1=1).expr, -solution["uy(1)"] / phi)


def test_nu_holds_with_the_joints_locked():
    solution = half_frame([{"node": 2, "Fx": 1}], {1: {"rot": "fixed"}, 2: {"rot": "fixed"}})
    assert same(formula("strut.nu").expr, solution["M(2,r)"] / solution["M(1,0)"])


def storey(columns, loads, sways=True):
    """Columns (k, h, hinge) under a beam. The heads are locked against turning."""
    heads = [f"t{n}" for n in range(len(columns))]
    members = [{"nodes": list(pair), "type": "bar"} for pair in zip(heads, heads[1:], strict=False)]
    nodes, supports = {}, {}
    for n, (k, h, hinge) in enumerate(columns):
        nodes |= {f"b{n}": [n, -h], f"t{n}": [n, 0]}
        hinges = {"head": [f"t{n}"], "both": [f"b{n}", f"t{n}"]}.get(hinge, [])
        members.append({"nodes": [f"b{n}", f"t{n}"], "EI": k * h, "hinges": hinges})
        supports |= {f"b{n}": "pinned" if hinge == "foot" else "fixed", f"t{n}": {"rot": "fixed"}}
    supports["t0"] |= {} if sways else {"ux": "fixed"}
    return Model(nodes=nodes, members=members, supports=supports, loads=loads).solve()


VARIANTS = [
    ("mcp", "", "", ["", ""]),
    ("mcp.unequal", "", "", ["", ""]),
    ("mcp.pinned", "foot", "foot", ["foot", "head"]),
    *(
        ("mcp.hinged", own, other, ["", "head", "foot", "both"])
        for own in ("", "foot")
        for other in ("", "foot")
    ),
]


@pytest.mark.parametrize(("prefix", "own", "other", "rest"), VARIANTS)
def test_mcp_coefficients_are_those_of_a_locked_storey(prefix, own, other, rest):
    chance, equal = random.Random(prefix + own + other), prefix in ("mcp", "mcp.pinned")
    columns = [
        (Fraction(chance.randint(1, 30), 7), Fraction(4 if equal else chance.randint(5, 19), 3), hinge)
        for hinge in (own, other, *rest)
    ]
    (k, h, _), (k_m, h_m, _) = columns[:2]
    numbers = {"k": k, "h": h, "k_m": k_m, "h_m": h_m, "K": sum(column[0] for column in columns)}
    numbers["R"] = sum(k / h**2 for k, h, hinge in columns if not hinge)
    numbers["R_p"] = sum(k / h**2 for k, h, hinge in columns if hinge in ("head", "foot"))

    def value(name, *hinges):
        if prefix == "mcp.hinged" and hinges:
            kinds = "_to_".join("hinged" if hinge else "continuous" for hinge in hinges)
            name = f"{name.removesuffix('_storey')}_{kinds}"
        symbols = formula(f"{prefix}.{name}").symbols
        return formula(f"{prefix}.{name}", {s: numbers[s] for s in symbols}).expr

    turned = storey(columns, [{"node": "t0", "rot": 1}])
    near = turned["M(t0,b0)"]
    assert value("stiffness", own) == near
    assert value("carry_over_storey", own, other) == turned["M(t1,b1)"] / near
    if not own:
        assert value("carry_over") == turned["M(b0,t0)"] / near

    wind = [{"member": [f"b{n}", f"t{n}"], "qx": n + 2} for n in range(len(columns))]
    held, free = (storey(columns, [*wind, {"node": "t1", "Fx": 9}], sways) for sways in (False, True))
    numbers |= {"H": 9, "Tbar": sum(held[f"V(t{n},b{n})"] for n in range(len(columns)))}
    for end in ("M(t0,b0)",) if own else ("M(t0,b0)", "M(b0,t0)"):
        numbers["Mbar"] = held[end]
        assert value("fixed_end", own) == free[end]


def number(name, **sizes):
    return formula(name, {s: sizes[s] for s in formula(name).symbols}).expr


def bays(heights, feet, method):
    """Two bays whose columns have k = 2, 3 and 5, and whose beams have k = 7 and 11."""
    nodes = {f"b{n}": [n, -h] for n, h in enumerate(heights)} | {f"t{n}": [n, 0] for n in range(3)}
    members = [{"nodes": [f"b{n}", f"t{n}"], "EI": k * heights[n]} for n, k in enumerate((2, 3, 5))]
    members += [{"nodes": ["t0", "t1"], "EI": 7}, {"nodes": ["t1", "t2"], "EI": 11}]
    supports = {f"b{n}": foot for n, foot in enumerate(feet)}
    model = Model(nodes=nodes, members=members, supports=supports, loads=[{"node": "t0", "Fx": 9}])
    return model.solve(method)._results.procedure


def kani_factors(heights, feet):
    rules = bays(heights, feet, "kani").rules
    *joints, storey = rules.values()
    mu = {end.title: factor.expr() for rule in joints for end, factor in rule.factors.items()}
    nu = {end.title: factor.expr() for end, factor in storey.factors.items()}
    return mu, nu, {part.end.title: t.expr() for part, t in storey.weights.items()}, storey.fixed.expr()


def test_kanis_coefficients_are_those_that_the_method_runs_on():
    mu, nu, t, moment = kani_factors((4, 4, 4), ["fixed"] * 3)
    assert mu["t1,b1"] == number("kani.rotation_factor", k=3, K=21) == Fraction(-1, 14)
    assert nu["t1,b1"] == number("kani.sway_factor", k=3, K=10) == Fraction(-9, 20)
    assert moment == number("kani.storey_moment", H=9, Tbar=0, h=4) and set(t.values()) == {1}
    _, nu, t, _ = kani_factors((3, 4, 6), ["fixed"] * 3)
    sizes = {"k": 3, "h": 4, "h_r": 3, "R": Fraction(2, 9) + Fraction(3, 16) + Fraction(5, 36)}
    assert [nu["t1,b1"], t["t1,b1"]] == [
        number(f"kani.unequal.{n}", **sizes) for n in ("sway_factor", "weight")
    ]
    mu, nu, t, _ = kani_factors((3, 4, 6), ["fixed", "pinned", "fixed"])
    sizes |= {"R": Fraction(2, 9) + Fraction(5, 36), "R_p": Fraction(3, 16), "K": 18, "K_p": 3}
    assert nu["t1,b1"] == number("kani.hinged.sway_factor_hinged", **sizes)
    assert nu["t2,b2"] == number("kani.hinged.sway_factor_continuous", **sizes | {"k": 5, "h": 6})
    assert t["t1,b1"] == number("kani.hinged.weight", **sizes)
    assert mu["t1,b1"] == number("kani.hinged.rotation_factor_hinged", **sizes)
    assert mu["t1,t0"] == number("kani.hinged.rotation_factor_continuous", **sizes | {"k": 7})


@pytest.mark.parametrize("foot", ["fixed", "pinned"])
def test_csonka_and_werners_coefficients_are_those_of_the_folded_frame(foot):
    procedure = bays((4, 4, 4), [foot] * 3, "csonka-werner")
    cycle, (effect,) = procedure.cycles[0], procedure.half.effects.values()
    sizes = {"K": 10, "K_u": 0, "K_b": 18, "T": 9, "h": 4}
    prefix = "csonka_werner." + "pinned." * (foot == "pinned")
    assert effect.get(("I", "0"), 0) == float(number(prefix + "stiffness", **sizes))
    assert cycle.half.start["I", "0"] == pytest.approx(number(prefix + "fixed_end", **sizes))
    assert effect["I", "b"] == float(number("csonka_werner.beam_stiffness", **sizes))
    for name, own, folded, k in (
        ("beam", ("t0", "t1"), ("I", "b"), 7),
        ("column", ("t1", "b1"), ("I", "0"), 3),
    ):
        share = number(f"csonka_werner.unfolded_{name}", k=k, **sizes)
        assert cycle.cross.start[own] / cycle.half.final[folded] == pytest.approx(float(share))
