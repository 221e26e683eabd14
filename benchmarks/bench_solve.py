"""Closed forms of regular frames and long beams against SymPy's own solvers, and the start-up time."""

from __future__ import annotations

import time

import sympy
from harness import CASES, Row, best, faster, fresh, peak_megabytes, regular_frame
from sympy.core.cache import clear_cache
from sympy.physics.continuum_mechanics.beam import Beam
from sympy.polys.matrices import DomainMatrix

import symstat
from symstat.analysis.linear import displacement
from symstat.core.algebra.linear import ONE
from symstat.model.reader import build_frame

SPANS = 20


def unknowns(storeys, bays):
    """From the model's text to every rotation and sway, cancelled, and checked for equilibrium."""
    clear_cache()
    state = displacement.solve(build_frame(**regular_frame(storeys, bays)))
    return state, [state.solved.unknown(dof) for dof in state.equations.kinematics.unknowns]


def as_sympy(storeys, bays):
    """The same, and then each unknown factored, grouped by load and converted to SymPy."""
    state, values = unknowns(storeys, bays)
    return [state.write(value) for value in values]


def domain_matrix(state):
    """The peer's time on the same equations, cleared of fractions beforehand, and its first unknown."""
    keys, field = [*state.equations.kinematics.unknowns, ONE], state.field
    rows = []
    for equation in state.equations.equilibrium.values():
        scale = field.ratio(field.lcm(c.parts[1] for c in equation.values())) * 12
        rows.append([(equation.get(key, field.zero) * scale).expr() for key in keys])
    system = DomainMatrix.from_Matrix(sympy.Matrix(rows))
    start = time.perf_counter()
    numerators, denominator = system[:, :-1].solve_den(-system[:, -1])
    cancelled = [numerator.cancel(denominator) for numerator in numerators.to_list_flat()]
    seconds = time.perf_counter() - start
    return seconds, cancelled[0][0].as_expr() / cancelled[0][1].as_expr()


def our_beam():
    clear_cache()
    ends = [[k, k + 1] for k in range(SPANS)]
    solution = symstat.Model(
        nodes={k: [f"{k}*L", 0] for k in range(SPANS + 1)},
        members=[{"nodes": pair, "EI": "E*I"} for pair in ends],
        supports={k: "roller" if k else "pinned" for k in range(SPANS + 1)},
        loads=[{"member": pair, "qy": "-q"} for pair in ends],
    ).solve()
    return [solution[f"Ry({k})"] for k in range(SPANS + 1)]


def sympy_beam():
    clear_cache()
    L, E, I, q = sympy.symbols("L E I q", positive=True)
    reactions = sympy.symbols(f"R:{SPANS + 1}")
    beam = Beam(SPANS * L, E, I)
    for k, reaction in enumerate(reactions):
        beam.apply_load(reaction, k * L, -1)
    beam.apply_load(-q, 0, 0)
    beam.bc_deflection = [(k * L, 0) for k in range(SPANS + 1)]
    beam.solve_for_reaction_loads(*reactions)
    return [beam.reaction_loads[reaction] for reaction in reactions]


def measure():
    state, values = unknowns(5, 3)
    peer, theirs = domain_matrix(state)
    assert state.field(theirs) == values[0]
    name = "DomainMatrix.solve_den and cancel"
    yield faster("5 × 3 frame, model to all unknowns", best(lambda: unknowns(5, 3)), peer, name, 50)
    yield faster("the same, factored and as SymPy", best(lambda: as_sympy(5, 3), 3), peer, name, 50)
    yield faster("10 × 3 frame, as SymPy", best(lambda: as_sympy(10, 3), 1), peer, "the same on 5 × 3", 1)
    memory = peak_megabytes("import bench_solve; bench_solve.as_sympy(10, 3)")
    yield Row("10 × 3 frame, peak memory", f"{memory:.0f} MB", "", "", "under 1 GB", memory < 1000)
    assert list(map(str, our_beam())) == list(map(str, sympy_beam()))
    yield faster(f"{SPANS}-span beam, all reactions", best(our_beam), best(sympy_beam, 3), "SymPy's Beam", 5)
    ours = best(lambda: fresh("-m", "symstat", "solve", str(CASES / "portal.toml")), 7)
    bare = best(lambda: fresh("-c", "import sympy"), 7)
    yield faster("`symstat solve` on the portal", ours, bare, "`import sympy`", 1 / 3)
