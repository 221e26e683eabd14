"""The corotational element, derived from one functional by differentiation and compiled for NumPy.

The chord may move and turn by any amount. Measured from it, the element bends as the basic member of
`elements.beam` does, and that bending shortens the chord (Crisfield, Non-linear Finite Element Analysis
of Solids and Structures, chapter 7). Strains are small, and loads keep their direction.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

import numpy as np
import sympy
from sympy import Expr, Matrix, Symbol, symbols

from symstat.analysis.nonlinear.mesh import Mesh
from symstat.core.algebra.field import Field
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import ENDS, POINTS, WEIGHTS, running
from symstat.core.text.expression import X
from symstat.elements.beam import END, START, MemberLaw

L, BENDING, SHEARING = symbols("L b g")
THETA = symbols("theta_i theta_j")
DU, DV, R_I, R_J, N, M_I, M_J = VARIABLES = symbols("u v r_i r_j N M_i M_j")
ELONGATION, TURN, FACTOR = symbols("e psi lambda")
CHORD = sympy.sqrt((L + DU) ** 2 + DV**2)
CHORD_TURN = sympy.atan2(DV, L + DU)

_PARAMETERS = symbols("f f_ii f_ij f_jj G_ii G_ij a_i a_j e_0 t_i t_j P P_i P_j Q Q_i Q_j C C_i C_j")
_UPPER = np.triu_indices(7)


@cache
def law() -> MemberLaw:
    field = Field([X, L, BENDING, SHEARING])
    return MemberLaw(field(L), field(BENDING), field.zero, field(SHEARING), (field.zero, field.zero))


def _unit(kind: str, end: int) -> Expr:
    ((_, function),) = getattr(law().units[end], kind).terms
    return function.expr()


@cache
def shapes(kind: str = "deflection") -> tuple[Expr, ...]:
    """The deflection or the turn from the chord, for a unit rotation of each end."""
    ends, K = (START, END), law().stiffness
    return tuple(sympy.factor(sum(K[b][turned].expr() * _unit(kind, b) for b in ends)) for turned in ends)


@cache
def bowing() -> Matrix:
    """G, with which the chord is shorter than the bent axis by theta' G theta / 2."""
    slopes = [sympy.Poly(shape, X).diff() for shape in shapes()]
    return Matrix(2, 2, lambda a, b: sympy.factor((slopes[a] * slopes[b]).integrate().as_expr().subs(X, L)))


def functional() -> Expr:
    """Hellinger and Reissner's: each force times its deformation, less complementary energy and load work.

    a is the initial bow at each end; e_0 and t are the imposed deformations; P and Q are the loads
    along and across the initial chord, weighted by the shapes of end j's movement and of the end rotations;
    C are the spread couples, weighted by the turn of the chord and by that of the sections from it.
    """
    f, f_ii, f_ij, f_jj, G_ii, G_ij, a_i, a_j, e_0, t_i, t_j, *loads = _PARAMETERS
    P, P_i, P_j, Q, Q_i, Q_j, C, *C_ends = loads
    theta, a, M = Matrix([R_I - CHORD_TURN, R_J - CHORD_TURN]), Matrix([a_i, a_j]), Matrix([M_I, M_J])
    G, F = Matrix([[G_ii, G_ij], [G_ij, G_ii]]), Matrix([[f_ii, f_ij], [f_ij, f_jj]])
    stretch = ELONGATION + theta.dot(G * (theta / 2 + a))
    across = (Matrix([Q_i, Q_j]) * (L + DU) - Matrix([P_i, P_j]) * DV) / CHORD
    work = P * DU + Q * DV + across.dot(theta + a) + N * e_0 + M_I * t_i + M_J * t_j
    work += C * CHORD_TURN + theta.dot(C_ends)
    return N * stretch + M.dot(theta) - f * N**2 / 2 - M.dot(F * M) / 2 - FACTOR * work


def _derivative(expr: Expr, variable: Symbol) -> Expr:
    """By the chain rule, for an expression that names the chord's elongation and turn."""
    inner = ((ELONGATION, CHORD), (TURN, CHORD_TURN))
    return expr.diff(variable) + sum(expr.diff(name) * _named(full.diff(variable)) for name, full in inner)


def _named(expr: Expr) -> Expr:
    length = sympy.Dummy(positive=True)
    return expr.xreplace({CHORD_TURN: TURN, CHORD**2: length**2}).xreplace({length: L + ELONGATION})


@cache
def _kernel() -> Callable[..., list[Array]]:
    """The seven equations, their derivatives by the load factor, and the upper half of their Jacobian.

    The elongation and the turn are arguments, because they need more care than their formulas take.
    """
    total = _named(functional())
    equations = [_derivative(total, variable) for variable in VARIABLES]
    jacobian = [_derivative(equations[row], VARIABLES[column]) for row, column in zip(*_UPPER, strict=True)]
    results = [*equations, *(equation.diff(FACTOR) for equation in equations), *jacobian]
    arguments = (*VARIABLES, ELONGATION, TURN, FACTOR, L, *_PARAMETERS)
    return sympy.lambdify(arguments, results, "math", cse=True, docstring_limit=0)


@cache
def _basic_kernel() -> Callable[..., list[Array]]:
    units = [_unit(kind, end) for kind in ("moment", "shear") for end in (START, END)]
    results = [*shapes(), *shapes("turn"), *units, *bowing()[:2]]
    return sympy.lambdify((X, L, BENDING, SHEARING), results, "math", cse=True, docstring_limit=0)


class Corotational:
    """All the elements of a mesh. A haunch has its true flexibility, and the shapes of its mean section."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, l, total = mesh, mesh.length[:, None], mesh.integral
        b, g = ((values @ WEIGHTS)[:, None] for values in (mesh.bending, mesh.shearing))
        basic = np.array(np.broadcast_arrays(*_basic_kernel()(l * POINTS, l, np.where(b + g, b, 1.0), g)))
        self._shapes, turns, m, v, G = basic.reshape(5, 2, len(l), -1)
        self._bow = (mesh.slope @ ENDS).T
        pairs, section = ((0, 0), (0, 1), (1, 1)), mesh.elasticity
        F = [total(m[i] * m[j] * section.bending + section.slip(v[i] * v[j])) for i, j in pairs]
        about_mean = total(mesh.p * (1 - POINTS))[:, None] - running(mesh.p) * l
        e_0 = total(section.strain(about_mean, mesh.strain))
        loads = [total(load * shape) for load in (mesh.p, mesh.q) for shape in (POINTS, *self._shapes)]
        loads += [total(mesh.m * turn) for turn in (1, *turns)]
        heated = total(m * mesh.curvature)
        self._parameters = (total(mesh.stretching), *F, *G[:, :, 0], *self._bow, e_0, *heated, *loads)

    def chord(self, variables: Array) -> tuple[Array, Array]:
        """The elongation without cancellation, and the turn in the revolution that the ends are in."""
        (du, dv, r_i, r_j), l = variables.T[:4], self.mesh.length
        elongation = (du * (2 * l + du) + dv**2) / (np.hypot(l + du, dv) + l)
        turn = np.arctan2(dv, l + du)
        return elongation, turn + 2 * np.pi * np.round(((r_i + r_j) / 2 - turn) / (2 * np.pi))

    def equations(self, variables: Array, factor: float) -> tuple[Array, Array, Array]:
        """Each element's seven equations, their derivatives by the load factor, and their Jacobian."""
        arguments = (*variables.T, *self.chord(variables), factor, self.mesh.length, *self._parameters)
        results = np.array(np.broadcast_arrays(*_kernel()(*arguments))).T
        blocks = np.zeros((len(results), 7, 7))
        blocks[:, _UPPER[0], _UPPER[1]] = blocks[:, _UPPER[1], _UPPER[0]] = results[:, 14:]
        return results[:, :7], results[:, 7:14], blocks

    def assumed(self, variables: Array) -> Array:
        """The deflection from the chord that the functional assumes."""
        theta = variables.T[2:4] - self.chord(variables)[1] + self._bow
        return np.asarray((theta[:, :, None] * self._shapes).sum(axis=0))

    def axis(self, variables: Array, w: Array) -> tuple[Array, Array]:
        """x and y from end i, in the element's initial axes, for a deflection w from the chord."""
        (du, dv), turn = variables.T[:2], self.chord(variables)[1][:, None]
        x, y = np.outer(self.mesh.length + du, POINTS), np.outer(dv, POINTS)
        return x - w * np.sin(turn), y + w * np.cos(turn)
