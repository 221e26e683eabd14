"""Kernels of second-order closed forms, from no axial force upwards."""

import mpmath
import numpy as np
import pytest

import symstat
from tests.nonlinear.models import CLAMPED, PINNED, portal, strut

ARGUMENTS = [0, 1e-8, 1e-6, 1e-4, 1e-2, 0.3, 1, 1.5]
TIP = {"node": "B", "Fy": "H"}
CASES = {
    "cantilever": ({"A": "fixed"}, [TIP], "uy(B)", lambda u: (mpmath.tan(u) - u) / u**3),
    "tie": (
        {"A": "fixed"},
        [TIP, {"node": "B", "Fx": "2*P"}],
        "uy(B)",
        lambda u: (u - mpmath.tanh(u)) / u**3,
    ),
    "clamped": (CLAMPED, [{"qy": "-H"}], "M(A,B)", lambda u: (1 - u / 2 * mpmath.cot(u / 2)) / u**2),
    "uniform": (
        PINNED,
        [{"qy": "H"}],
        "deflection(A,B,L/2)",
        lambda u: (mpmath.sec(u / 2) - 1 - u**2 / 8) / u**4,
    ),
    "two forces": (
        {"A": "fixed"},
        [TIP, {"node": "B", "Fx": "P/2 - G"}],
        "uy(B)",
        lambda u: (mpmath.tan(u) - u) / u**3,
    ),
}


@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
@pytest.mark.parametrize("case", CASES)
def test_accurate_down_to_no_force(case, backend):
    supports, loads, quantity, formula = CASES[case]
    model, P = strut(supports, loads), np.square(ARGUMENTS)
    kernel = model.solve("second-order").kernel(quantity, backend=backend)
    found = kernel(P=P, H=1, L=1, EI=1, **({"G": P / 2} if "G" in model.symbols else {}))
    with mpmath.workdps(200):
        right = [float(formula(mpmath.mpf(u or "1e-30"))) for u in ARGUMENTS]
    assert list(map(float, found)) == pytest.approx(right, rel=1e-12, abs=0)


def test_a_frame_in_stages_down_to_no_force():
    solution = portal().solve("second-order", axial="first-order")
    P, values = np.square(ARGUMENTS), {"h": 1, "L": 2, "EI": 1}
    for quantity in ("ux(B)/H", "deflection(A,B,h/2)/H"):
        found = solution.kernel(quantity)(P=P[1:], H=P[1:] / 10, **values)
        right = [
            solution.value(quantity[:-2], P=force, H=force / 10, **values) / force * 10 for force in P[1:]
        ]
        assert found == pytest.approx(right, rel=1e-10, abs=0)
    loaded = portal({"sway": 0.01})
    assert loaded.solve("second-order", axial="first-order").kernel("ux(B)")(P=0, H=0, **values) == 0


def test_a_sweep_in_a_ratio_stops_at_the_critical_load():
    solution = strut({"A": "fixed"}, [TIP]).solve("second-order")
    rows = symstat.sweep(solution, "M(A,B)/(H*L)", over={"P*L^2/EI": [0, 1, 2.5, 12]}).array()
    assert rows[:, -1] == pytest.approx([-1, -np.tan(1), np.nan, np.nan], nan_ok=True)


def test_a_sweep_of_a_file_names_the_method_and_stops_at_the_critical_load(tmp_path, capsys):
    from symstat.cli.main import main

    symstat.Model(
        nodes={"A": [0, 0], "B": [0, 1]},
        members=[{"nodes": ["A", "B"], "EI": 1}],
        supports={"A": "fixed"},
        loads=[{"node": "B", "Fx": 1, "Fy": "-P"}],
    ).save(path := tmp_path / "post.toml")
    assert main(["sweep", str(path), "--method", "second-order", "--get", "M(A,B)", "--over", "P=1,12"]) == 0
    _, below, beyond = capsys.readouterr().out.split()
    assert float(below.split(",")[1]) == pytest.approx(np.tan(1)) and beyond.split(",")[1] in ("", "nan")
    assert main(["sweep", str(path), "--method", "cross", "--get", "M(A,B)", "--over", "P=1,2"]) == 2
