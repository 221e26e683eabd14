"""The derived stability functions against the printed ones."""

import mpmath
import numpy as np
import pytest
import sympy
from sympy import cos, cosh, sin, sinh

from symstat.elements.beam_column import closed_forms as beam_column
from symstat.elements.beam_column import functions
from symstat.elements.beam_column.closed_forms import XI, U

PRINTED = {
    False: (U * (sin(U) - U * cos(U)) / (2 - 2 * cos(U) - U * sin(U)), (U - sin(U)) / (sin(U) - U * cos(U))),
    True: (
        U * (U * cosh(U) - sinh(U)) / (2 - 2 * cosh(U) + U * sinh(U)),
        (sinh(U) - U) / (U * cosh(U) - sinh(U)),
    ),
}


def printed(rho):
    s, c = (f.subs(U, sympy.sqrt(abs(sympy.Rational(rho)))).evalf(30, maxn=500) for f in PRINTED[rho < 0])
    return float(s), float(s * c)


@pytest.mark.parametrize("tension", [False, True])
def test_closed_forms_are_the_printed_ones(tension):
    for ours, theirs in zip(beam_column.s_and_c(tension), PRINTED[tension], strict=True):
        assert sympy.cancel(ours - theirs) == 0


@pytest.mark.parametrize("tension", [False, True])
def test_states_solve_the_equation_and_its_end_conditions(tension):
    for state, far in zip(beam_column.bending(tension), (-1, 1), strict=True):
        v = state.deflection.subs(U, sympy.Rational(7, 3))
        assert sympy.expand(beam_column.differential_equation(state.deflection, tension)) == 0
        ends = [float(f.subs(XI, end)) for f in (v, v.diff(XI)) for end in (0, 1)]
        assert ends == pytest.approx([0, 0, 1, far], abs=1e-14)


def test_hinged_far_end():
    assert sympy.cancel(beam_column.hinged_stiffness() - U**2 * sin(U) / (sin(U) - U * cos(U))) == 0
    assert sympy.cancel(beam_column.hinged_stiffness(True) - U**2 * sinh(U) / (U * cosh(U) - sinh(U))) == 0


def test_numbers_keep_their_digits_from_no_force_to_strong_tension():
    rho = [1e-16, 1e-8, 1e-3, 0.7, 3.999, 4.0, 9.0, 30.0, 60.0]
    rho += [-r for r in rho] + [-1e4, -1e7]
    assert np.transpose(functions.stiffness(rho)) == pytest.approx(np.array([*map(printed, rho)]), rel=2e-14)
    assert np.isfinite(functions.modal(-1e200)).all()
    assert functions.stiffness(0) == (4, 2)


@pytest.mark.parametrize("rho", [0, 1e-30, -1e-9, 2.5, 20.0, -500.0])
def test_precise_values_and_complex_steps(rho):
    with mpmath.workdps(40):
        values = functions.precise_modal(mpmath.mpf(rho))
        slopes = [mpmath.diff(lambda r, k=k: functions.precise_modal(r)[k], rho) for k in (0, 1)]
    stepped = np.array(functions.modal(rho + 1e-40j))
    assert stepped.real == pytest.approx([float(v) for v in values], rel=1e-14)
    assert stepped.imag * 1e40 == pytest.approx([float(v) for v in slopes], rel=1e-12)


def test_deflections_without_force_are_the_cubics():
    xi = np.linspace(0, 1, 9)
    symmetric, antisymmetric = functions.deflections(0.0, xi)
    assert symmetric == pytest.approx(xi * (1 - xi), abs=1e-5)
    assert antisymmetric == pytest.approx(xi * (1 - xi) * (1 - 2 * xi), abs=1e-5)
