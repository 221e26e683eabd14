"""Buckling on a bed, in space and of arches, against classical results and meshes of cubic elements."""

import math

import numpy as np
import pytest
import scipy.linalg
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import symstat
from symstat.analysis.polygon import Polygons
from symstat.core.text.expression import X, parse
from symstat.errors import MechanismError, MethodError
from symstat.model.quantity import read_quantity
from tests.structures.models import in_floats, polygon, space_frame

PINNED = {"A": "pinned", "B": "roller"}


def strut(member, supports=PINNED, loads=({"node": "B", "Fx": -1},), end=(1, 0), **more):
    nodes = {"A": [0] * len(end), "B": list(end)}
    members = [{"nodes": ["A", "B"], **member}]
    return symstat.Model(nodes=nodes, members=members, supports=supports, loads=list(loads), **more)


def cubic(l):
    """The bending, the geometric and the bed's matrix of a cubic element, in v and the slope at each end."""
    points, weights = np.polynomial.legendre.leggauss(4)
    ends = [[1, 0, 0, 0], [0, 1, 0, 0], [1, l, l**2, l**3], [0, 1, 2 * l, 3 * l**2]]
    shapes = [np.polynomial.Polynomial(c) for c in np.linalg.inv(ends).T]
    values = (np.array([v.deriv(order)(l * (points + 1) / 2) for v in shapes]) for order in (2, 1, 0))
    return [v * weights * l / 2 @ v.T for v in values]


def lowest(K, G, count):
    return np.sort(1 / scipy.linalg.eigh(G, K, eigvals_only=True)[-count:])


def meshed_bed(k, compression, held, count=120):
    """Of a beam with L = EI = 1. `held` lists the dofs of its ends: 0, 1, -2 and -1."""
    K, G = np.zeros((2, 2 * count + 2, 2 * count + 2))
    bending, geometric, bed = cubic(1 / count)
    for n in range(count):
        place, x = np.ix_(*[range(2 * n, 2 * n + 4)] * 2), (n + 0.5) / count
        K[place] += bending + k(x) * bed
        G[place] += compression(x) * geometric
    free = np.ix_(*[np.delete(np.arange(len(K)), held)] * 2)
    return lowest(K[free], G[free], 4)


@pytest.mark.parametrize("k", ["1e-8", "50", "4*pi^4", "36*pi^4", "1e5", "4e8"])
def test_a_pinned_beam_on_a_bed_has_every_sine_wave(k):
    bed = float(parse(k))
    waves = sorted((n * math.pi) ** 2 + bed / (n * math.pi) ** 2 for n in range(1, 200))
    assert strut({"EI": 1, "foundation": k}).buckle(modes=6).factors == pytest.approx(waves[:6], rel=1e-11)


def test_the_mode_on_a_bed_is_its_sine_wave():
    result = strut({"EI": 1, "foundation": 10000}).buckle(modes=1)
    s, _, v = np.array(result._analysis.modes[0].curves[0]).T
    assert v == pytest.approx(-np.sin(3 * np.pi * s), abs=1e-9)
    assert "member A-B lies on a bed" in result.to_text()


def test_free_ends_on_a_bed():
    """Hetényi: a long beam buckles at either end under sqrt(k EI), and a stiff one tilts under k L²/12."""
    sliding = {"A": {"ux": "fixed"}}
    assert strut({"EI": 1, "foundation": 10**8}, sliding).buckle(modes=2).factors == pytest.approx([1e4] * 2)
    tilting = strut({"EI": 10**16, "foundation": 1}, sliding).buckle(modes=2)
    assert tilting.factors == pytest.approx([1 / 12, 1e16 * np.pi**2], rel=1e-11)


def test_a_pile_with_skin_friction_agrees_with_a_mesh():
    pile = strut({"EI": 1, "foundation": 300}, {"A": "fixed"}, [{"member": ["A", "B"], "qx": -1}])
    expected = meshed_bed(lambda x: 300, lambda x: 1 - x, [0, 1])
    assert pile.buckle(modes=4).factors == pytest.approx(expected, rel=3e-4)


def test_an_inclined_beam_partly_on_a_bed_and_in_tension_agrees_with_a_mesh():
    model = symstat.Model(
        nodes={"A": [0, 0], "B": [0.15, 0.2], "C": [0.3, 0.4], "D": [0.6, 0.8]},
        members=[
            {"nodes": ["B", "A"], "EI": 1, "foundation": 900},
            {"nodes": ["B", "C"], "EI": 1},
            {"nodes": ["C", "D"], "EI": 1, "foundation": 2500.5},
        ],
        supports={"A": "pinned"},
        loads=[{"node": "D", "Fx": -0.6, "Fy": -0.8}, {"node": "B", "Fx": 1.8, "Fy": 2.4}],
    )
    expected = meshed_bed(lambda x: 900 * (x < 0.25) + 2500.5 * (x > 0.5), lambda x: 1 - 3 * (x < 0.25), [0])
    assert model.buckle(modes=4).factors == pytest.approx(expected, rel=1e-6)


def test_a_frame_on_a_foundation_beam_agrees_with_one_on_springs():
    def portal(beam, count):
        feet = {f"F{n}": [f"11*{n}/{2 * count}", 0] for n in range(count + 1)}
        ends = ([f"F{n}", f"F{n + 1}"] for n in range(count))
        springs = {
            f: {"uy": f"66000/{count * (1 + (n in (0, count)))}"} for n, f in enumerate(feet) if not beam
        }
        return symstat.Model(
            nodes=feet | {"B": [0, 3.2], "C": [5.5, 4]},
            members=[{"nodes": pair, "EI": 85000, **beam} for pair in ends]
            + [{"nodes": pair, "EI": 9500} for pair in (["F0", "B"], ["B", "C"], ["C", f"F{count}"])],
            supports=springs | {"F0": springs.get("F0", {}) | {"ux": "fixed"}},
            loads=[{"node": "B", "Fx": 20, "Fy": -300}, {"node": "C", "Fy": -100}],
        ).buckle()

    coarse, fine = (np.array(portal({}, count).factors) for count in (40, 80))
    assert portal({"foundation": 12000}, 1).factors == pytest.approx((4 * fine - coarse) / 3, rel=1e-6)


def test_a_column_in_space_buckles_about_both_axes():
    member = {"EI_z": 2, "EI_y": 1, "GJ": 1}
    result = strut(member, {"A": "fixed"}, [{"node": "B", "Fy": -1}], (0, 1, 0)).buckle(modes=4)
    assert result.factors == pytest.approx(np.array([1, 2, 9, 18]) * np.pi**2 / 4, rel=1e-11)
    assert result.modes[0]["B"] == pytest.approx((0, 0, 1, np.pi / 2, 0, 0))
    (entry,) = result.to_dict()["members"]
    assert (entry["ratio"], entry["ratio_y"]) == pytest.approx((math.sqrt(8), 2))
    assert "lateral-torsional" in result.to_text() and "A-B about y" in result.to_text()


def test_a_heavy_column_in_space_has_greenhills_load_twice():
    column = strut({"EI": 1, "GJ": 1}, {"A": "fixed"}, [{"member": ["A", "B"], "qz": -1}], (0, 0, 1))
    assert column.buckle(modes=2).factors == pytest.approx([7.837347439] * 2, rel=1e-8)


def test_a_pyramid_of_bars_buckles_as_its_apex_sways():
    """Each bar has P = 5/16, and the apex the stiffness 2 (EA/5)(3/5)² less (P/5)(4 - 2 (3/5)²)."""
    feet = {"A": [3, 0, 0], "B": [-3, 0, 0], "C": [0, 0, 3], "D": [0, 0, -3]}
    model = symstat.Model(
        nodes=feet | {"T": [0, 4, 0]},
        members=[{"nodes": [foot, "T"], "type": "bar", "EA": 1} for foot in feet],
        supports=dict.fromkeys(feet, "pinned"),
        loads=[{"node": "T", "Fy": -1}],
    )
    result = model.buckle(modes=2)
    assert result.factors == pytest.approx([0.72 / (5 / 16 * 3.28)] * 2, rel=1e-11)
    swaying = sorted(mode["T"] for mode in result.modes)
    assert swaying == [pytest.approx((*moved, None, None, None)) for moved in ((0, 0, 1), (1, 0, 0))]


def table(seed, turn=np.eye(3)):  # noqa: B008
    """A seeded space frame with rigid joints, clamped feet and loads on its nodes."""
    given, chance = space_frame(seed), np.random.default_rng(seed)

    def turned(vector):
        return [round(float(part), 12) for part in turn @ vector]

    keys, loads = ("nodes", "EI_y", "EI_z", "GJ", "EA"), chance.uniform(-30, 30, (4, 3)) - [0, 100, 0]
    return {
        "nodes": {name: turned(point) for name, point in given["nodes"].items()},
        "members": [
            {key: member[key] for key in keys} | {"up": turned(chance.uniform(-1, 1, 3))}
            for member in given["members"][:8]
        ],
        "supports": {f"F{n}": "fixed" for n in "1234"},
        "loads": [
            {"node": f"T{n}", **dict(zip(("Fx", "Fy", "Fz"), turned(force), strict=True))}
            for n, force in enumerate(loads, 1)
        ],
    }


def meshed_frame(given, count):
    numbers, force = {name: n for n, name in enumerate(given["nodes"])}, in_floats(symstat.Model(**given))
    K, G = np.zeros((2, *[6 * (len(numbers) + len(given["members"]) * (count - 1))] * 2))
    for index, member in enumerate(given["members"]):
        (i, j), inner = member["nodes"], len(numbers) + index * (count - 1)
        chord = np.subtract(given["nodes"][j], given["nodes"][i])
        l, z = np.linalg.norm(chord) / count, np.cross(chord, member["up"])
        T = np.kron(np.eye(4), [e / np.linalg.norm(e) for e in (chord, np.cross(z, chord), z)])
        (bending, geometric, _), (k, g) = cubic(l), np.zeros((2, 12, 12))
        for key, dofs in (("EA", [0, 6]), ("GJ", [3, 9])):
            k[np.ix_(dofs, dofs)] = member[key] / l * np.array([[1, -1], [-1, 1]])
        for key, dofs, sign in (("EI_z", [1, 5, 7, 11], 1), ("EI_y", [2, 4, 8, 10], -1)):
            signs = np.outer(*[[1, sign, 1, sign]] * 2)
            k[np.ix_(dofs, dofs)] = member[key] * bending * signs
            g[np.ix_(dofs, dofs)] = -force(f"N({i},{j})") * geometric * signs
        row = [numbers[i], *range(inner, inner + count - 1), numbers[j]]
        for n in range(count):
            place = np.ix_(*[[6 * node + dof for node in row[n : n + 2] for dof in range(6)]] * 2)
            K[place] += T.T @ k @ T
            G[place] += T.T @ g @ T
    return lowest(K[24:, 24:], G[24:, 24:], 5)


@pytest.mark.parametrize("seed", range(3))
def test_a_space_frame_agrees_with_a_mesh_however_it_is_turned(seed):
    factors = symstat.Model(**table(seed)).buckle(modes=5).factors
    coarse, fine = (meshed_frame(table(seed), count) for count in (10, 20))
    assert factors == pytest.approx((16 * fine - coarse) / 15, rel=2e-6)
    turned = table(seed, Rotation.from_rotvec([0.3 + seed, -1.1, 0.7]).as_matrix())
    assert symstat.Model(**turned).buckle(modes=5).factors == pytest.approx(factors, rel=1e-9)


@pytest.mark.parametrize("across", ["z", "y"])
def test_a_space_frame_that_is_stiff_out_of_its_plane_has_the_plane_modes(across):
    """With a hinge, a spring, shear strain, a haunch, a rigid member, a bar and a load inside a member."""
    nodes = {"A": [0, 0], "B": [1, 4], "C": [6, 5], "D": [6, 0]}
    members = [
        {"nodes": ["A", "B"], "EI": 30, "GAs": 4000, "springs": {"B": 25}},
        {"nodes": ["C", "B"], "EI": "rigid", "EA": 900, "hinges": ["C"]},
        {"nodes": ["D", "C"], "EI": "20 + 3*x"},
        {"nodes": ["A", "C"], "EI": 2, "EA": 60, "type": "bar"},
    ]
    loads = [{"member": ["A", "B"], "at": 3, "Fx": -1, "Fy": -2}, {"node": "C", "Fy": -1}]
    supports = {"A": "fixed", "D": "fixed"}
    plane = symstat.Model(nodes=nodes, members=members, supports=supports, loads=loads)
    for member in members:
        EI = member.pop("EI")
        member |= {"EI_y": 1e5, "EI_z": 1e5, f"EI_{across}": EI, "GJ": 1e5}
        member |= {"up": [0, 0, 1]} if across == "y" else {}
    nodes = {name: [*point, 0] for name, point in nodes.items()}
    space = symstat.Model(nodes=nodes, members=members, supports=supports, loads=loads)
    assert space.buckle().factors == pytest.approx(plane.buckle().factors, rel=1e-7)


def test_a_model_at_z_0_is_told_that_it_buckles_in_its_plane():
    flat = strut({"EI": 1}, end=(1, 0, 0))
    assert " ".join(flat.buckle().notes).count("buckling out of its plane") == 1
    assert "buckling out of its plane" in " ".join(flat.solve().to_dict(["factor"])["notes"])


def test_what_buckling_cannot_take_is_refused():
    slack = strut({"type": "bar", "EI": 1, "EA": 1, "only": "compression"})
    for attempt in (slack.buckle, lambda: slack.solve().value("factor")):
        with pytest.raises(MethodError, match="A-B can go slack"):
            attempt()
    with pytest.raises(MethodError, match="beside the bed of member A-C"):
        symstat.Model(
            nodes={"A": [0, 0], "B": [2, 0], "C": [-2, 0]},
            members=[
                {"nodes": ["A", "B"], "EI": 1, "arc": {"rise": 1}},
                {"nodes": ["A", "C"], "EI": 1, "foundation": 1},
            ],
            supports=HINGED,
            loads=PRESSURE,
        ).buckle()
    bedded = strut({"EI": 1, "foundation": 1})
    with pytest.raises(MethodError, match="by halves.*lies on a bed"):
        bedded.buckle(symmetry=True)
    with pytest.raises(MethodError, match="trial shape.*lies on a bed"):
        bedded.buckle().quotient("sin(pi*x)")
    with pytest.raises(MethodError, match="lies on a bed.*give numbers for k"):
        strut({"EI": 1, "foundation": "k"}).buckle()


HINGED = {"A": "pinned", "B": "pinned"}
PRESSURE = [{"member": ["A", "B"], "qn": -1}]


@pytest.mark.parametrize("degrees", [30, 60, 90])
def test_a_circular_arch_under_a_dead_pressure_has_the_root_of_its_equation(degrees):
    """With R = EI = 1 the turn of the tangent obeys t'' + q t = V cos(angle), and the ends stay level."""
    half = math.radians(degrees)

    def equation(q):
        k = math.sqrt(q)
        with_wave = math.sin((k - 1) * half) / (k - 1) + math.sin((k + 1) * half) / (k + 1)
        return k * math.sin(k * half) * (half + math.sin(2 * half) / 2) - math.sin(half) * with_wave

    following = (math.pi / half) ** 2 - 1  # Timoshenko and Gere, for a pressure that follows
    arch = {"EI": 1, "arc": {"rise": f"1 - cos({degrees}*pi/180)"}}
    result = strut(arch, HINGED, PRESSURE, (f"2*sin({degrees}*pi/180)", 0)).buckle(modes=1)
    assert result.factors[0] == pytest.approx(brentq(equation, following, following + 1), rel=result.accuracy)
    assert result.accuracy <= 1e-6 and "keep their direction" in result.to_text()
    assert list(result.modes[0]) == ["A", "B"] and not result.effective_lengths()


def test_a_ring_under_a_dead_pressure_buckles_at_4_and_out_of_its_plane_as_timoshenko_found():
    quarters = {"A": [1, 0], "B": [0, 1], "C": [-1, 0], "D": [0, -1]}
    pairs = [[*pair] for pair in ("AB", "BC", "CD", "DA")]
    ring = symstat.Model(
        nodes=quarters,
        members=[{"nodes": pair, "EI": 1, "arc": {"centre": [0, 0]}} for pair in pairs],
        supports={node: {"uy" if node in "AC" else "ux": "fixed"} for node in quarters},
        loads=[{"member": pair, "qn": 1} for pair in pairs],
    )
    assert ring.buckle(modes=1).factors == pytest.approx([4], rel=1e-6)
    ring = symstat.Model(
        nodes={node: [*point, 0] for node, point in quarters.items()},
        members=[{"nodes": p, "EI_z": 50, "EI_y": 1, "GJ": 0.5, "arc": {"centre": [0, 0, 0]}} for p in pairs],
        supports={node: {"uy" if node in "AC" else "ux": "fixed", "uz": "fixed"} for node in quarters},
        loads=[{"member": pair, "qn": 1} for pair in pairs],
    )
    assert pytest.approx(9 / (4 + 1 / 0.5), rel=1e-6) in ring.buckle(modes=3).factors


def test_a_parabola_agrees_with_a_polygon_that_carries_its_loads_on_its_members():
    supports, point = {"A": "fixed", "B": "pinned"}, {"Fx": 2, "Fy": -3, "M": 0.5}
    spread = [{"qy": -1, "projected": True}, {"qx": 0.4}, {"T": 30}, {"dT": 5}]
    section = {"EA": 900, "alpha_t": 0.001, "depth": 0.2}

    def by_hand(count):
        def member(t):
            return {"EI": round(3 * math.hypot(1, 0.25 + 1.2 * (1 - 2 * t)), 12), **section}

        curve = polygon(
            lambda t: (4 * t, t + 4.8 * t * (1 - t)), count, member, supports, [(0.25, point)], spread
        )
        return np.array(curve.buckle(modes=2).factors)

    loads = [{"member": ["A", "B"], **load} for load in (*spread, {"at": "sqrt(17)/4", **point})]
    arch = strut({"EI": 3, "parabola": {"rise": 1.2, "secant": True}, **section}, supports, loads, (4, 1))
    assert arch.buckle(modes=2).factors == pytest.approx((4 * by_hand(24) - by_hand(12)) / 3, rel=2e-4)


@pytest.mark.parametrize("space", [False, True])
def test_the_polygon_of_an_arc_has_its_linear_solution(space):
    member = {"EI": 2, "EA": 50, "arc": {"rise": -1.5}, "alpha_t": 0.01, "depth": 0.5}
    loads = [
        {"member": ["B", "A"], "qy": [-1, -3], "from": 0.5, "to": 4.25, "projected": True},
        {"member": ["A", "B"], "qt": 0.7, "to": 3},
        {"member": ["A", "B"], "m": 0.3},
        {"member": ["A", "B"], "misfit": 0.2},
        {"member": ["A", "B"], "dT": 9},
        {"member": ["A", "B"], "at": 5, "M": 2},
    ]
    names = ["Rx(A)", "Ry(A)", "Rm(A)"]
    if space:
        member, names = member | {"GJ": 1}, [*names, "Rz(A)", "Rmx(A)", "Rmy(A)"]
        loads += [{"member": ["A", "B"], **load} for load in ({"qz": 1}, {"mt": 2}, {"at": 1, "Fz": 2})]
    else:
        member |= {"hinges": ["B"]}
    model = strut(member, {"A": "fixed", "B": "fixed"}, loads, (4, 3, 0) if space else (4, 3))
    polygons = Polygons(model._frame)
    coarse, fine = (
        np.array([float(results.formula(read_quantity(name, results.frame)).expr) for name in names])
        for results in (polygons(32).linear(), polygons(64).linear())
    )
    assert (4 * fine - coarse) / 3 == pytest.approx([*map(in_floats(model), names)], rel=1e-5)


def test_an_arch_in_tension_does_not_buckle_and_a_loose_one_is_named():
    arch = {"EI": 1, "arc": {"rise": 0.25}}
    assert strut(arch, HINGED, [{"member": ["A", "B"], "qn": 1}]).buckle().factors == []
    with pytest.raises(MechanismError) as refusal:
        strut(arch, {"A": "pinned"}, PRESSURE).buckle()
    assert "A-B:" not in str(refusal.value)


def test_large_displacements_of_a_curved_cantilever_agree_with_its_elastica():
    """A quarter circle with R = EI = 1 rises from its clamp, under its weight and a force at its tip."""
    weight, push = 0.6, 0.4

    def rates(s, state):
        angle, M = state[2:]
        hanging = weight * (np.pi / 2 - s)
        return [np.cos(angle), np.sin(angle), M - 1, hanging * np.cos(angle) + push * np.sin(angle)]

    def shot(M):
        return solve_ivp(
            rates, (0, np.pi / 2), [0, 0, np.pi / 2, M], rtol=1e-11, atol=1e-12, dense_output=True
        )

    curve = shot(brentq(lambda M: shot(M).y[3, -1], -2, 0)).sol
    (x, y, angle, _), (*_, turned, M) = curve(np.pi / 2), curve(np.pi / 4)
    hanging = weight * np.pi / 4
    expected = {
        "ux(B)": x - 1,
        "uy(B)": y - 1,
        "rot(B,A)": angle,
        "M(A,B)": -curve(0)[3],
        "N(A,B)": -2 * hanging,
        "V(A,B)": push,
        "N(B,A)": push * np.cos(angle),
        "moment(A,B,sqrt(2)/2)": M,
        "axial(B,A,sqrt(2)/2)": push * np.cos(turned) - hanging * np.sin(turned),
        "deflection(A,B,sqrt(2))": (y - x) / math.sqrt(2),
    }
    loads = [{"member": ["A", "B"], "qy": -weight}, {"node": "B", "Fx": push}]
    solution = strut({"EI": 1, "arc": {"centre": [1, 0]}}, {"A": "fixed"}, loads, (1, 1)).solve(
        "large-displacement"
    )
    assert {name: solution.value(name) for name in expected} == pytest.approx(expected, abs=1e-5)
    assert solution.extremes("moment", "A", "B")[0].value == pytest.approx(curve(0)[3], rel=1e-5)
    assert "straight pieces" in solution.to_text() and "A-B:" not in solution.to_text()


def test_large_displacements_of_an_arch_on_a_column_begin_as_the_linear_ones():
    model = symstat.Model(
        nodes={"A": [0, 0], "B": [6, 1], "C": [6, -2]},
        members=[
            {"nodes": ["B", "A"], "EI": 2e7, "EA": 1e9, "parabola": {"rise": 1.5}, "hinges": ["A"]},
            {"nodes": ["C", "B"], "EI": 3e7},
        ],
        supports={"A": "pinned", "C": "fixed"},
        loads=[{"member": ["A", "B"], "qn": -1, "to": 4}, {"member": ["A", "B"], "at": 2, "Fy": -3, "M": 1}],
    )
    large, linear = model.solve("large-displacement"), in_floats(model)
    inside = [f"{kind}(A,B,{x})" for kind in ("moment", "shear", "axial", "deflection") for x in (1, 2, 5)]
    for name in (*inside, "V(A,B)", "V(B,A)", "N(B,A)", "M(B,A)", "Rx(A)", "ux(B)", "moment(C,B,1)"):
        assert large.value(name) == pytest.approx(linear(name), rel=1e-4), name
    assert float(large["moment(B,C,x)"].subs(X, 1)) == pytest.approx(linear("moment(B,C,1)"), rel=1e-4)


def test_an_arch_above_its_critical_load_is_not_passed():
    arch = strut({"EI": 0.2, "EA": 1e4, "arc": {"rise": 1}}, HINGED, PRESSURE, (2, 0))
    with pytest.raises(MethodError, match="with 64 straight pieces in A-B"):
        arch.solve("large-displacement")


def test_a_verdict_on_a_flat_model_says_that_it_is_judged_in_its_plane():
    column = symstat.Model(
        nodes={"A": [0, 0, 0], "B": [0, "L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI"}],
        supports={"A": "fixed"},
        loads=[{"node": "B", "Fy": "-P"}],
    )
    judged = symstat.verify_formula(r"\frac{\pi^2 EI}{4 L^2}", model=column, quantity="factor*P")
    assert judged.verdict == "proved" and "out of its plane" in str(judged.to_dict())
