"""The working of Cross's method, in its plain, Čališev's and extended forms."""

from __future__ import annotations

from collections.abc import Iterator

from symstat.core.text.digits import number
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.coefficients import name, written
from symstat.methods.relaxation.distribution import (
    SHOWN_ROUNDS,
    Row,
    completion,
    distribution,
    end_table,
    filled,
    legend,
    outcome,
)
from symstat.methods.relaxation.loop import Run
from symstat.methods.relaxation.numbers import combine, dot
from symstat.methods.relaxation.procedure import Superposed
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.working.steps import Cell, Heading, Step, Table, equation, joined, label, text

_RUNS_IN_SUMMARY = 3
_RUNS_IN_WORKING = 13


def working(results: Relaxed) -> list[Step]:
    system = results.locked.system
    steps = [Heading("The locked frame"), *coefficients.locked_frame(results), Heading("Coefficients")]
    steps += _joint_equations(results) if results.options.rotations else coefficients.factors(system, results)
    steps += coefficients.fixed_ends(system, results)
    for sway in system.sways:
        moments = {end: c for end, c in system.effect(sway).items() if end in system.ends}
        caption = f"Fixed-end moments for a unit {'uv'[sway[1]]} at {sway[0]}"
        steps += coefficients.by_end(caption, {"m": moments}, results)
    if system.sways:
        steps += [
            text("Virtual work on each displacement plan gives the force in the restraint of that sway:")
        ]
        steps += [
            equation(label("R", count), written(system.balances[sway], system))
            for count, sway in enumerate(system.sways, 1)
        ]
    return [*steps, Heading("Relaxation"), *_iteration(results, _RUNS_IN_WORKING), completion()]


def summary(results: Relaxed) -> list[Step]:
    return list(_iteration(results, _RUNS_IN_SUMMARY))


def _joint_equations(results: Relaxed) -> Iterator[Step]:
    if results.locked.system.joints:
        yield text("The iteration solves each joint's equation for an increment of its own rotation.")
        yield from coefficients.joint_equations(results.procedure.runs[0].relaxation)


def _iteration(results: Relaxed, most: int) -> Iterator[Step]:
    procedure, sways = results.procedure, results.locked.system.sways
    tabled = _rotations if results.options.rotations else distribution
    yield legend(results, marked=not results.options.rotations)
    if not isinstance(procedure, Superposed):
        yield from tabled(procedure.runs[0], "Distribution")
        yield outcome(results)
        return
    yield text(
        *("The frame sways, so ", *joined(map(name, sways)), f" {'are' if len(sways) > 1 else 'is'} "),
        "restrained. Run 0 takes the loads, and each further run a trial value of one sway.",
    )
    yield from tabled(procedure.runs[0], "Run 0, the loads")
    for count, (sway, run) in enumerate(zip(sways, procedure.runs[1:most], strict=False), 1):
        yield text(f"Run {count} has ", name(sway), " = ", run.start[sway], ".")
        yield from tabled(run, f"Run {count}")
    if len(procedure.runs) > most:
        yield text(f"The other runs, up to run {len(sways)}, go the same way.")
    yield from _restraints(procedure)
    yield outcome(results)


def _restraints(procedure: Superposed) -> Iterator[Step]:
    """The equations of the restraints, in the sways, and the sum of the runs."""
    sways, runs = procedure.unknowns, procedure.runs
    yield text("The real frame has no restraints, so the forces that the runs put in them add up to zero:")
    for count, (load, *forces) in enumerate(procedure.forces([run.final for run in runs]), 1):
        trials = zip(sways, forces, runs[1:], strict=True)
        terms = {name(sway): force / run.start[sway] for sway, force, run in trials}
        yield equation(label("R", count), coefficients.numeric_sum(terms, load), 0)
    yield from (equation(name(sway), procedure.final[sway]) for sway in sways)
    yield superposition(procedure, [f"Run {count}" for count in range(len(runs))])


def superposition(procedure: Superposed, names: list[str]) -> Step:
    ends = procedure.runs[0].relaxation.system.ends
    rows: list[Row] = [
        (
            [title if factor == 1 else f"{title} × {number(factor)}"],
            filled(combine((factor, run.final)), ends),
        )
        for title, factor, run in zip(names, procedure.factors, procedure.runs, strict=True)
    ]
    return end_table(
        ends, [*rows, ([label("M")], filled(procedure.final, ends))], "Sum of the runs", [len(rows)]
    )


def _rotations(run: Run, caption: str) -> Iterator[Step]:
    """Čališev's table of the increments of rotation, and the moments that their sums give."""
    relaxation, joints = run.relaxation, run.relaxation.movements
    if not run.rounds:
        yield from distribution(run, caption)
        return
    amounts = [{release.movement: release.amount for release in releases} for releases in run.rounds]
    rows: list[tuple[Cell, ...]] = [
        ("Stiffness", *(relaxation.stiffness[joint] for joint in joints)),
        ("Unbalance", *(dot(relaxation.balances[joint], run.start) for joint in joints)),
        *((f"Round {n}", *map(step.__getitem__, joints)) for n, step in enumerate(amounts[:SHOWN_ROUNDS], 1)),
    ]
    if later := combine(*((1.0, step) for step in amounts[SHOWN_ROUNDS:])):
        rows.append((f"On to round {len(amounts)}", *map(later.__getitem__, joints)))
    rows.append((label("varphi"), *(run.final[joint] for joint in joints)))
    header = ("Joint", *(node for node, _ in joints))
    yield Table(header, tuple(rows), f"{caption}: increments of rotation", rules=(2, len(rows) - 1))
    ends, turned = relaxation.system.ends, combine((1.0, run.final), (-1.0, run.start))
    moments: list[Row] = [
        ([label("Mbar")], run.start),
        (["Rotations"], turned),
        ([label("M")], filled(run.final, ends)),
    ]
    yield end_table(ends, moments, f"{caption}: end moments", [2])
