"""The strut's and the MCP's coefficients against the general solver."""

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
