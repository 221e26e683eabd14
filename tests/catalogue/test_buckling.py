"""Stability entries against whole frames counted numerically, and against eigenvalue problems."""

import math
import random

import numpy as np
import pytest
import scipy.linalg
import sympy
from scipy.optimize import brentq

from symstat import Model, formula, load
from symstat.analysis.buckling.numeric.critical import critical
from symstat.catalogue.buckling import framed, links, mid_spring, walls
from symstat.catalogue.buckling.chain import CHAINS, OPEN, THREE
from symstat.core.text.expression import parse


def factors(frame, numbers, modes=1):
    """The critical loads by the Wittrick-Williams count, which uses no characteristic equation."""
    exact = {symbol: sympy.Rational(str({"P": 1, **numbers}[symbol.name])) for symbol in frame.symbols}
    return [float(factor) for factor in critical(frame.substitute(exact), modes=modes).factors]


def drawn(name, seed=0):
    chance, entry = random.Random(f"{name}{seed}"), formula(name)
    return {s: round(chance.uniform(0.5, 4), 2) for s in entry.symbols if s != str(entry.unknown)}


@pytest.mark.parametrize("system", links.SYSTEMS, ids=lambda system: system.name)
def test_links_buckle_where_their_model_does(system):
    numbers = drawn(f"links.{system.name}.critical")
    names = ["critical", "second"][: len(system.linkage.v)]
    found = [formula(f"links.{system.name}.{name}", numbers).value for name in names]
    assert found == pytest.approx(factors(system.linkage.frame(side_load=False), numbers, len(names)))
    if names[1:]:
        assert formula(f"links.{system.name}.equation", numbers).value == pytest.approx(found[0])


@pytest.mark.parametrize("system", links.SYSTEMS, ids=lambda system: system.name)
def test_amplification_is_that_of_a_second_order_analysis(system):
    numbers = drawn(f"links.{system.name}.critical")
    P = round(0.6 * formula(f"links.{system.name}.critical", numbers).value, 3)
    model = Model._of(system.linkage.frame()).set(numbers, P=P, Q=0.001)
    moved = f"{'ux' if system.linkage.upright else 'uy'}({system.linkage.loaded})"
    ratio = model.solve("second-order").value(moved) / model.solve().value(moved)
    assert formula(f"links.{system.name}.amplification", numbers, P=P).value == pytest.approx(ratio, rel=1e-6)


@pytest.mark.parametrize("m", [1, 2, 5])
def test_rigid_column(m):
    model = Model(
        nodes={n: [0, 3 * n] for n in range(m + 1)},
        members=[{"nodes": [n, n + 1], "EI": "rigid"} for n in range(m)],
        supports={0: "pinned", **{n + 1: {"ux": 2} for n in range(m)}},
        loads=[{"node": m, "Fy": -1}],
    )
    (P,) = factors(model._frame, {})
    assert formula("links.rigid_column.critical", C=2, h=3, m=m).value == pytest.approx(P)
    assert formula("links.rigid_column.amplification", C=2, h=3, m=m, P=P / 4).value == pytest.approx(4 / 3)


@pytest.mark.parametrize("chain", CHAINS, ids=lambda chain: chain.name)
@pytest.mark.parametrize("m", [2, 3, 8])
def test_the_general_chain_fits_each_number_of_links(chain, m):
    numbers = {"C": 3, "l": 2}
    (P,) = factors(chain.linkage(m).frame(), numbers)
    assert formula(f"chain.{chain.name}.critical", numbers, m=m).value == pytest.approx(P)
    threshold = formula(f"chain.{chain.name}.threshold", K=5, l=2, m=m).value
    assert P * threshold / 3 == pytest.approx(math.pi**2 * 5 / 4)


@pytest.mark.parametrize(("name", "linkage"), [("three", THREE), ("two", OPEN)])
def test_unequal_chains(name, linkage):
    numbers = drawn(f"chain.unequal_{name}")
    assert [formula(f"chain.unequal_{name}", numbers).value] == pytest.approx(
        factors(linkage.frame(), numbers)
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("mode", ["braced", "sway"])
def test_columns_and_whole_portals(mode, seed):
    numbers = drawn(f"column.{mode}", seed)
    (P,) = factors(framed.RestrainedColumn((framed.C_A, framed.C_B), mode == "sway").frame, numbers)
    assert formula(f"column.{mode}", numbers).value == pytest.approx(
        numbers["L"] * (P / numbers["EI"]) ** 0.5
    )
    for foot in ("fixed", "pinned"):
        numbers = drawn(f"portal.{foot}.{mode}", seed)
        (P,) = factors(framed.portal_frame(foot, mode == "sway"), numbers)
        u = formula(f"portal.{foot}.{mode}", numbers).value
        assert u == pytest.approx(numbers["h"] * (P / numbers["EI_c"]) ** 0.5)


def test_the_reference_portal(cases):
    frame = load(cases / "portal-buckling.toml")._frame
    numbers = {symbol.name: value for symbol, value in frame.values.items() if symbol.name != "P"}
    scale = numbers["EI_c"] / numbers["h"] ** 2
    for name, factor in (("fixed.sway", 7.379154), ("fixed.braced", 25.18218), ("pinned.sway", 1.821293)):
        assert formula(f"portal.{name}", numbers).value ** 2 * scale == pytest.approx(factor, rel=1e-6)


@pytest.mark.parametrize(("A", "B"), [(1, 1), (0.1, 10), (0, 3), (80, 50)])
def test_alignment_charts_in_their_printed_form(A, B):
    def braced(u):
        return A * B / 4 * u**2 + (A + B) / 2 * (1 - u / math.tan(u)) + 2 * math.tan(u / 2) / u - 1

    def sway(u):
        return (A * B * u**2 - 36) / (6 * (A + B)) - u / math.tan(u)

    for name, equation, low in (("braced", braced, math.pi), ("sway", sway, 0)):
        root = brentq(equation, low + 1e-6, low + math.pi - 1e-6)
        assert formula(f"alignment.{name}", G_A=A, G_B=B).value == pytest.approx(root)


@pytest.mark.parametrize(
    ("name", "settings", "u"),
    [
        ("column.braced", {"C_A": 0, "C_B": 0}, math.pi),
        ("column.braced", {"C_A": "1e-50*EI/L", "C_B": 0}, math.pi),
        ("column.braced", {"C_A": "1e50*EI/L", "C_B": 0}, 4.493409457909),
        ("column.sway", {"C_A": "1e-80*EI/L", "C_B": 0}, 1e-40),
        ("alignment.braced", {"G_A": 0, "G_B": 0}, 2 * math.pi),
        ("alignment.sway", {"G_A": 0, "G_B": 0}, math.pi),
        ("euler.fixed.equation", {}, 2 * math.pi),
        ("euler.cantilever.equation", {}, math.pi / 2),
    ],
)
def test_roots_at_the_ends_of_their_range(name, settings, u):
    assert formula(name, settings).value == pytest.approx(u, rel=1e-12, abs=0)


@pytest.mark.parametrize("C", [0.5, 20, 400])
def test_mid_spring(C):
    numbers = {"C": C, "K": 3, "L": 2}
    (P,) = factors(mid_spring.frame(), numbers)
    assert formula("mid_spring.equation", numbers).value == pytest.approx((P / 3) ** 0.5)


def test_stayed_column_with_its_taut_cable():
    model = Model(
        nodes={"A": [0, 0], "B": [0, 4], "D": [0, 8], "G": [-3, 0]},
        members=[
            *({"nodes": list(n), "EI": 5} for n in ("AB", "BD")),
            {"nodes": ["G", "B"], "type": "bar", "EA": 9},
        ],
        supports={"A": "pinned", "G": "pinned", "D": {"ux": "fixed"}},
        loads=[{"node": "D", "Fy": -1}],
    )
    (P,) = factors(model._frame, {})
    numbers = {"EA": 9, "H": 8, "K": 5, "alpha": "atan(3/4)"}
    assert formula("stayed.equation", numbers).value == pytest.approx(4 * (P / 5) ** 0.5)
    assert formula("stayed.linear", numbers).value < P < formula("stayed.southwell", numbers).value


@pytest.mark.parametrize("seed", range(5))
def test_the_cubic_and_its_axis_solve_the_coupled_eigenproblem(seed):
    chance = random.Random(seed)
    t_y, t_z, x, y = (round(chance.uniform(*span), 2) for span in ((0.3, 4), (0.3, 4), (-1, 1), (-1, 1)))
    r = 1.5
    work = [[1, 0, -y], [0, 1, x], [-y, x, r**2]]  # in u, v and the twist of the stiffness axis
    loads, modes = scipy.linalg.eigh(np.diag([1, t_y, t_z * r**2]), work)
    c = formula("flexural_torsional.cubic", t_y=t_y, t_z=t_z, x_G=x, y_G=y, r=r).value
    assert c == pytest.approx(loads[0])
    assert c < min(1, t_y, t_z)
    u, v, twist = modes[:, 0]
    assert formula("flexural_torsional.axis_x", c=c, t_y=t_y, x_G=x).value == pytest.approx(-v / twist)
    assert formula("flexural_torsional.axis_y", c=c, y_G=y).value == pytest.approx(u / twist)


def test_a_double_irrational_root_of_the_cubic():
    entry = formula("flexural_torsional.cubic", t_y="sqrt(1/2)", t_z="sqrt(1/2)", x_G=0, y_G=0, r=1)
    assert entry.value == pytest.approx(0.5**0.5)


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("channel.shear_centre", "-3*b^2*t_f/(6*b*t_f + h*t_w)"),
        ("channel.warping", "t_f*b^3*h^2/12*(3*b*t_f + 2*h*t_w)/(6*b*t_f + h*t_w)"),
        ("zed.warping", "t_f*b^3*h^2/12*(b*t_f + 2*h*t_w)/(2*b*t_f + h*t_w)"),
        (
            "lipped_channel.shear_centre",
            "-b*(3*h^2*b + 6*d*h^2 - 8*d^3)/(h^3 + 6*h^2*b + 6*d*h^2 + 8*d^3 - 12*h*d^2)",
        ),
    ],
)
def test_sections_of_the_handbooks(name, printed):
    assert sympy.cancel(formula(f"thin_walled.{name}").expr - parse(printed)) == 0


@pytest.mark.parametrize("seed", range(3))
def test_any_polyline_against_least_squares(seed):
    """The warping about the shear centre is that about any pole, less the plane that fits it best."""
    chance = random.Random(seed)
    corners = [(sympy.S(k + chance.randint(0, 9)), sympy.S(chance.randint(-9, 9))) for k in range(0, 25, 5)]
    areas = [sympy.S(chance.randint(1, 5)) for _ in corners[1:]]
    found = walls.Walls(corners, areas).properties
    points, shares = np.array(corners, float), (np.arange(2000) + 0.5) / 2000
    xi, eta = np.concatenate(
        [a + np.outer(shares, b - a) for a, b in zip(points, points[1:], strict=False)]
    ).T
    omega = np.concatenate([[0], np.cumsum(xi[:-1] * eta[1:] - eta[:-1] * xi[1:])])
    root = np.sqrt(np.repeat(np.array(areas, float), 2000) / 2000)
    plane, (rest,), *_ = np.linalg.lstsq(np.column_stack([root, root * xi, root * eta]), root * omega)
    numbers = [float(found[name]) for name in (walls.XI_S, walls.ETA_S, walls.WARPING)]
    assert numbers == pytest.approx([plane[2], -plane[1], rest], rel=1e-4)


def test_the_four_walls():
    offsets = [abs(formula(f"thin_walled.four_walls.{name}", b=1).value) for name in ("x_G", "y_G")]
    assert offsets == pytest.approx([0.4249, 0.6261], abs=5e-5)
    (x, y), squared = offsets, formula("thin_walled.four_walls.gyration", b=1).value
    work = [[1, 0, -y], [0, 1, x], [-y, x, squared]]
    loads = scipy.linalg.eigvalsh(np.diag([5 / 12, 5 / 3, 67 / 300]), work)
    assert formula("thin_walled.four_walls.coupling").value == pytest.approx(loads[0] / (5 / 12))
    printed = formula("flexural_torsional.cubic", t_y=4, t_z=0.4901, x_G=x, y_G=y, r=squared**0.5)
    assert printed.value == pytest.approx(0.39227, abs=5e-6)  # the exact t_z is 0.49024


@pytest.mark.parametrize("chain", CHAINS, ids=lambda chain: chain.name)
def test_the_zigzag_is_the_quotient_of_the_model(chain):
    model = Model._of(chain.linkage(4).frame()).set(C=1, l=1, P=1)
    load = model.buckle().quotient([f"uy({n}): {(-1) ** int(n)}" for n in chain.linkage(4).v])
    guess, exact = (
        formula(f"chain.{chain.name}.{n}", K=1, l=1, m=4).value for n in ("threshold_zigzag", "threshold")
    )
    assert guess == pytest.approx(math.pi**2 / float(load)) and guess < exact


@pytest.mark.parametrize("m", [2, 3, 5])
def test_the_continuous_beam_reaches_its_load_just_at_the_threshold(m):
    def lowest(C):
        supports = {0: "pinned", m: "roller"} | {n: {"uy": C} for n in range(1, m)}
        members = [{"nodes": [n, n + 1], "EI": 3} for n in range(m)]
        nodes, loads = {n: [2 * n, 0] for n in range(m + 1)}, [{"node": m, "Fx": -1}]
        return Model(nodes=nodes, members=members, supports=supports, loads=loads).buckle(modes=1).factors[0]

    C = formula("chain.continuous.threshold", K=3, L=2 * m, m=m).value
    P = formula("chain.continuous.critical", K=3, L=2 * m, m=m, C=1.001 * C).value
    assert lowest(1.001 * C) == pytest.approx(P, rel=1e-10) and lowest(0.999 * C) < P * (1 - 1e-6)
