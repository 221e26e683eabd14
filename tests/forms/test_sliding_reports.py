"""The workings of frames with sliding ends, misfit, spread couples and temperature that varies."""

import pytest

import symstat
from symstat.report.terminal import render
from symstat.working.steps import Figure

BEAM, LEG = ["B", "C"], ["A", "B"]
SLIDING = "is the movement of the sliding end B,A itself"
CONDENSED = "No force passes the shear release at B of member A-B"


def portal(lean, releases):
    """`releases` are those of the left leg, the beam and the right leg."""
    section = {"EI": 5000, "alpha_t": 1.2e-5, "depth": 0.4}
    ends = zip([LEG, BEAM, ["D", "C"]], releases, strict=True)
    return symstat.Model(
        nodes={"A": [-lean, 0], "B": [0, 4], "C": [6, 4], "D": [6 + lean, 0]},
        members=[{"nodes": nodes, "releases": own, **section} for nodes, own in ends],
        supports={"A": "fixed", "D": "fixed"},
        loads=[
            {"member": BEAM, "misfit": 0.004},
            {"member": BEAM, "m": [3, -1]},
            {"member": LEG, "T": [10, 40]},
            {"member": BEAM, "dT": "20 - x^2"},
            {"node": "B", "Fx": 10},
        ],
    )


ONE_LEG = portal(0, [{"B": "shear"}, {}, {}])
BOTH_LEGS = portal(3, [{"B": "shear"}, {}, {"C": "shear"}])


@pytest.mark.parametrize(
    ("model", "options", "words"),
    [
        (ONE_LEG, {}, [SLIDING, "2 independent translations"]),
        (ONE_LEG, {"method": "stiffness"}, [SLIDING]),
        (ONE_LEG, {"form": "staged"}, [SLIDING]),
        (ONE_LEG, {"method": "force"}, ["8 + 6 - 12 = 2", "A misfit is the area", "ε_0"]),
        (ONE_LEG, {"method": "force", "form": "staged"}, ["8 + 6 - 12 = 2"]),
        *((ONE_LEG, {"method": name}, [CONDENSED]) for name in ("cross", "kani", "mcp", "csonka-werner")),
        (ONE_LEG, {"method": "all"}, ["csonka-werner"]),
        (BOTH_LEGS, {"symmetry": True}, [SLIDING, "Superposition"]),
        (portal(3, [{}] * 3), {"method": "simovic"}, ["The antisymmetric half"]),
        (portal(3, [{}] * 3), {"method": "simovic-combined"}, ["A hinge at the foot"]),
    ],
)
def test_each_method_explains_them(model, options, words):
    shown = render(model.solve(**options)._derivation().steps, width=1000)
    assert [word for word in words if word not in shown] == []


def test_an_influence_line_explains_them(tmp_path):
    ONE_LEG.influence("M(A,B)", BEAM, axles=[10]).report(tmp_path / "line.html", envelope=True)
    page = (tmp_path / "line.html").read_text(encoding="utf-8")
    assert SLIDING in page and "misfit on B-C" in page


def test_the_plan_of_a_sliding_end_moves_that_end_alone():
    scheme = next(step for step in ONE_LEG.solve()._steps("working") if isinstance(step, Figure))
    ends = [point[1:] for curve in scheme.drawings[2].shape.curves.values() for point in curve]
    assert ends == [(0, 0), (-1, 0), *[(0, 0)] * 4]  # the leg's local y points left
