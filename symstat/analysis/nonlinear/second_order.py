"""Second-order theory: equilibrium on the deflected frame, with small rotations.

For given axial forces the equations are linear and each element is exact. The axial forces are iterated,
starting from those of first order; Aitken's rule sets the share of each change that is taken.
A frame in symbols is handed to `analysis.amplified`, which gives closed forms.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import linalg, sparse

from symstat.analysis.amplified.solver import Amplified
from symstat.analysis.nonlinear.beam_element import CAUSES, Elements
from symstat.analysis.nonlinear.beams import Beams
from symstat.analysis.nonlinear.imperfect import imperfect
from symstat.analysis.nonlinear.mesh import Mesh, even_counts
from symstat.analysis.nonlinear.results import MeshField, MeshResults
from symstat.analysis.nonlinear.start import APPROXIMATE, Start, start
from symstat.analysis.nonlinear.system import M_I, M_J, MixedSystem, N
from symstat.core.errors import InputError, LimitError
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array
from symstat.core.numerics.chebyshev import ENDS, POINTS, running
from symstat.core.numerics.factors import Singular
from symstat.core.text.digits import ROUGH, number
from symstat.elements.beam_column.prismatic import PrismaticStretch
from symstat.elements.equations import Elasticity
from symstat.model.frame import Frame
from symstat.results.base import Options, Piece, Results

TOLERANCE = 1e-11
MOST_ITERATIONS = 200
MOST_ELEMENTS = 500  # in one member
AXES = "N and V are measured along and across the undeformed member, so the slope of the moment is V + N v'."

_COMPRESSED, _STRETCHED = 2.5, 6.0  # the greatest u of an element: clear of the pole at pi; exp(u) of 400
_CLOSED_FORM = (0.2, 600.0)  # below this u sines cancel, and above it exponentials overflow

Counts = tuple[tuple[int, ...], ...]


class Step:
    """The linear problem for one set of axial forces, those at the members' second ends."""

    def __init__(self, system: MixedSystem, axial: Array, amplified: bool) -> None:
        self.system, self.axial, mesh = system, axial, system.mesh
        self.elements = Elements(mesh, axial[mesh.member] + mesh.axial_loads(), amplified)
        self.blocks, constants = self.elements.equations()
        border, gaps = self._least_energy() if system.self_stresses.size else (None, np.zeros(0))
        self.respond = system.solver(system.matrix(self.blocks), border)
        self.z = self.respond(np.concatenate([system.loads - system.gather(constants), -gaps]))
        self.found = self.z[system.basic[mesh.first[1:] - 1, 0]]
        """The axial forces that result."""

    def _least_energy(self) -> tuple[sparse.csr_array, Array]:
        """Equations that settle self-stresses as `assembly.statics` does: by equal EI, then by equal EA."""
        system, mesh, states = self.system, self.system.mesh, self.system.self_stresses
        moment = np.moveaxis(self.elements.collocate().moment, 2, 0)
        turns = np.array([mesh.integral(moment * unit) for unit in (POINTS - 1, POINTS)]).transpose(2, 0, 1)
        blocks, constants = np.zeros_like(self.blocks), np.zeros(self.blocks.shape[:2])
        blocks[:, M_I:, CAUSES], constants[:, M_I:] = turns[..., :3], turns[..., 3]
        blocks[:, N, N], constants[:, N] = mesh.length, mesh.integral(self.elements.beyond)
        turning = np.zeros(system.size, bool)
        turning[system.basic[:, 1:]] = True
        moments = states[turning]
        bending, stretching = linalg.orth(moments.T, 1e-9), linalg.null_space(moments, 1e-9)
        weights = np.hstack([states @ bending * turning[:, None], states @ stretching]).T
        border = weights @ (system.matrix(blocks) - system.links)
        return sparse.csr_array(border), weights @ system.gather(constants)

    def field(self) -> MeshField:
        mesh, elements, variables = self.system.mesh, self.elements, self.system.variables(self.z)
        causes = np.column_stack([variables[:, CAUSES], np.ones(len(variables))])
        moment, slope, ends = (np.einsum("e...c,ec->e...", form, causes) for form in elements.collocate())
        l, N_j, T_j = mesh.length[:, None], variables[:, N], ends[:, 0]
        P, Q = mesh.integral(mesh.p), mesh.integral(mesh.q)
        axial, v = N_j[:, None] + elements.beyond, running(slope) * l
        u = running(mesh.elasticity.strain(axial, mesh.strain)) * l
        forces = np.array([[-N_j - P, T_j - Q, variables[:, M_I]], [N_j, -T_j, variables[:, M_J]]])
        arm = v * elements.amplified + running(mesh.slope) * l
        shear = (T_j - Q)[:, None] + running(mesh.q) * l
        return MeshField(forces.transpose(2, 0, 1), l * POINTS, arm, moment, shear, axial, u, v)


class SecondOrder(MeshResults):
    """`changes` holds each iteration's greatest change of an axial force, as a share of the largest force.

    Without any, the axial forces are those of first order.
    """

    def __init__(self, begun: Start, step: Step, changes: list[float], tolerance: float) -> None:
        self.step, self.changes, self.deflected = step, changes, step.elements.amplified
        self.notes = [*begun.notes, AXES]
        if not changes:
            self.unheeded = (step.found - step.axial)[step.system.mesh.member]
            self.remark(APPROXIMATE)
        super().__init__(begun, step.system, step.z, step.field(), tolerance)

    def details(self) -> dict[str, object]:
        effort = {"iterations": len(self.changes), "unbalance": self.unbalance}
        return {"critical_factor": self.start.factor, **effort}

    def _stretch(self, kind: str, member: int, chosen: Array) -> list[Piece]:
        """In sines or exponentials, where the stability functions hold."""
        mesh, elements = self.mesh, self.step.elements
        numbers = mesh.first[member] + np.flatnonzero(chosen)
        first, last = numbers[0], numbers[-1]
        start, end = extent = mesh.extents[[first, last], [0, 1]]
        section = Elasticity(*(flexibility[first, 0] for flexibility in mesh.elasticity))
        axial, curvature = elements.acting[first, 0], mesh.curvature[first, 0]
        k, curve = abs(section.square(axial)) ** 0.5, self.curve(kind, member)[chosen]
        if (
            kind not in ("moment", "deflection")
            or not elements.closed[numbers].all()
            or not (k * (end - start) > _CLOSED_FORM[0] and k * end < _CLOSED_FORM[1])
            or self.model.beams[member].is_flawed
            or abs(curve).max() <= self.accuracy * self._size(kind)
        ):
            return super()._stretch(kind, member, chosen)
        loads = np.array([elements.load[first, 0], elements.load[last, 1]]) + axial * curvature
        stretch = PrismaticStretch(section, axial, extent, _without_noise(loads, abs(loads).max()))
        M_i, M_j = _without_noise(self.field.ends[[first, last], [0, 1], 2] * [-1, 1], self._size("moment"))
        slope_i = self.field.ends[first, 0, 1] + axial * self.z[mesh.dofs[first, 2]]  # M' = T + N phi
        expr = stretch.moment(M_i, slope_i, M_j)
        if kind == "deflection":
            expr = stretch.deflection(expr, curvature, (curve[0] @ ENDS[:, 0], curve[-1] @ ENDS[:, 1]))
        return [Piece(float(start), float(end), stretch.tidy(expr, 1e-13 * abs(curve).max()))]


def _without_noise(values: Array, size: float) -> Array:
    return np.where(abs(values) > 1e-13 * size, values, 0.0)


def solve(frame: Frame, options: Options | None = None) -> Results:
    """In numbers if every symbol has one, unless closed forms are insisted on."""
    options = options or Options()
    if options.axial not in (None, "first-order"):
        raise InputError(f"The axial forces can be kept at 'first-order', not at {options.axial!r:.40}.")
    if options.exact or not frame.symbols <= frame.values.keys():
        return closed_forms(frame, bool(options.axial))
    return _in_numbers(frame, not options.axial, options.tolerance or TOLERANCE)


def closed_forms(frame: Frame, first_order: bool = False) -> Amplified:
    """With `first_order` the axial forces are those of first order, even if the bending changes them."""
    return Amplified(frame, first_order, partial(_in_numbers, iterated=False))


def _in_numbers(frame: Frame, iterated: bool, tolerance: float = TOLERANCE) -> SecondOrder:
    begun = start(frame, "Second-order analysis")
    begun.require_stable()
    model = imperfect(begun.model, begun.frame.imperfections, moved=False)
    return analyse(begun, model, tolerance=tolerance, iterated=iterated)


def analyse(
    begun: Start,
    model: Beams,
    *,
    tolerance: float = TOLERANCE,
    amplified: bool = True,
    divisions: int = 1,
    iterated: bool = True,
    meshed: Callable[[Beams, Counts], Mesh] = Mesh,
) -> SecondOrder:
    """Solve `model`, the frame of `begun` or an imperfect copy. Unless `amplified`, in first order."""
    system: Callable[[Counts], MixedSystem] = cache(lambda counts: MixedSystem(meshed(model, counts)))
    divide = _divider(model, divisions)
    axial, share = begun.axial, 1.0
    last: Step | None = None
    changes: list[float] = []
    for _ in range(MOST_ITERATIONS):
        checkpoint("iterating the axial forces")
        counts = divide(axial * amplified)
        step = None if counts is None else _stable_step(system(counts), axial, amplified)
        if step is not None and not iterated:
            return SecondOrder(begun, step, [], tolerance)
        if step is None:
            share /= 2
            if share < 1e-4 or not iterated:
                break
            axial = axial / 2 if last is None else last.axial + share * (last.found - last.axial)
            continue
        change = step.found - axial
        changes.append(float(abs(change).max() * step.system.reach / (step.system.scales(step.z)[1] or 1.0)))
        stalled = last is not None and changes[-2] <= changes[-1] < 1e-9  # at the noise of rounding
        if changes[-1] <= tolerance or stalled:
            return SecondOrder(begun, step, changes, tolerance)
        if last is not None:
            difference = change - (last.found - last.axial)
            aitken = -(axial - last.axial) @ difference / (difference @ difference or 1.0)
            share = float(np.clip(aitken, 0.01, 2))
        axial, last = axial + share * change, step
    factor = "" if begun.factor is None else f", although the critical load factor is {number(begun.factor)}"
    raise begun.unstable(
        f"second-order theory finds no stable equilibrium under this load{factor}. As the frame deflects, "
        "its axial forces change and make it buckle"
    )


def _stable_step(system: MixedSystem, axial: Array, amplified: bool) -> Step | None:
    try:
        step = Step(system, axial, amplified)
    except (Singular, np.linalg.LinAlgError):
        return None
    return step if not amplified or step.system.stable(step.blocks, step.z) else None


def _divider(model: Beams, divisions: int) -> Callable[[Array], Counts | None]:
    """How to cut the members under given axial forces, so that no u is large. None if one must buckle."""
    mesh = Mesh(model, [even_counts(beam, 1) for beam in model.beams])
    added = Elements(mesh, mesh.axial_loads()).axial
    L = np.add.reduceat(mesh.length, mesh.first[:-1])

    def divide(axial: Array) -> Counts | None:
        force = axial[mesh.member, None] + added
        if mesh.elasticity.softening(force).min() <= 0:
            return None
        u = np.sqrt(abs(mesh.elasticity.square(force))) * mesh.length[:, None]
        if ((force < 0) & (u > 2 * np.pi)).all(axis=1).any():  # even clamped
            return None
        needed = (u / np.where(force < 0, _COMPRESSED, _STRETCHED)).max(axis=1)
        counts = np.ceil(np.maximum(needed, divisions * mesh.length / L[mesh.member] - 1e-9)).clip(1)
        if counts.max() > MOST_ELEMENTS:
            raise model.frame.members[mesh.member[counts.argmax()]].place.error(
                f"this member's axial force is so large against its EI (u = {number(u.max(), ROUGH)}) that "
                'it acts as a string. Write it as type = "bar", without EI',
                LimitError,
            )
        return tuple(tuple(map(int, counts[mesh.of(index)])) for index in range(len(L)))

    return divide
