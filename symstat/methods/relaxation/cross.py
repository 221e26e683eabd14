"""Cross's moment distribution (1930), and Čališev's successive approximation of the rotations (1923).

A frame that sways takes the extended procedure: one run for the loads with every sway restrained, one for
a trial value of each sway, and the equations that make the forces in the restraints vanish.
"""

from __future__ import annotations

from collections.abc import Iterator

from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.coefficients import name, written
from symstat.methods.relaxation.distribution import SHOWN_ROUNDS, Row, distribution, summed
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Iteration, Relaxation
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.system import Vector, combine, dot, largest_moment
from symstat.model.frame import Frame
from symstat.results.base import Options, Results
from symstat.working.steps import Cell, Heading, Step, Table, equation, joined, label, sentence, text

TRIAL_MOMENT = 100.0
"""A trial sway is so large that this is its largest fixed-end moment."""
_RUNS_IN_SUMMARY, _RUNS_IN_WORKING = 3, 13


def solve(frame: Frame, options: Options) -> Relaxed:
    return perform(frame, options, "cross", Cross)


class Cross(Procedure):
    def __init__(self, locked: Locked, options: Options) -> None:
        relaxation, sways = Relaxation(locked.system, locked, options), locked.system.sways
        trials = [combine((TRIAL_MOMENT / largest_moment(m), m)) for m in map(relaxation.effect, sways)]
        super().__init__(relaxation, trials, [relaxation.balances[sway] for sway in sways])

    def derivation(self, results: Results) -> Iterator[Step]:
        system = self.system
        yield Heading("Coefficients")
        if not self.options.rotations:
            yield from coefficients.factors(system, results)
        elif system.joints:
            yield text("The iteration solves each joint's equation for an increment of its own rotation.")
            yield from coefficients.joint_equations(self.relaxation)
        yield from coefficients.fixed_ends(system, results)
        for sway in system.sways:
            moments = {end: c for end, c in system.effect(sway).items() if end in system.ends}
            caption = f"Fixed-end moments for a unit {'uv'[sway[1]]} at {sway[0]}"
            yield from coefficients.by_end(caption, {"m": moments}, results)
        if system.sways:
            yield text(
                "Virtual work on each displacement plan gives the force in the restraint of that sway:"
            )
        for count, sway in enumerate(system.sways, 1):
            yield equation(label("R", count), written(system.balances[sway], system))

    def tables(self, brief: bool) -> Iterator[Step]:
        (loads, *runs), sways = self.runs, self.system.sways
        tabled = _rotations if self.options.rotations else distribution
        if not sways:
            yield from tabled(loads, "Distribution")
            return
        yield sentence(
            "The frame sways, so {} {} restrained. Run 0 takes the loads, and each further run a trial value "
            "of one sway.",
            joined(map(name, sways)),
            "are" if len(sways) > 1 else "is",
        )
        yield from tabled(loads, "Run 0, the loads")
        shown = runs[: (_RUNS_IN_SUMMARY if brief else _RUNS_IN_WORKING) - 1]
        for count, (sway, run) in enumerate(zip(sways, shown, strict=False), 1):
            yield text(f"Run {count} has ", name(sway), " = ", run.start[sway], ".")
            yield from tabled(run, f"Run {count}")
        if len(shown) < len(runs):
            yield text(f"The other runs, up to run {len(runs)}, go the same way.")
        yield text(
            "The real frame has no restraints, so the forces that the runs put in them add up to zero:"
        )
        for count, (load, *forces) in enumerate(self.forces([run.final for run in self.runs]), 1):
            terms = {name(s): force / run.start[s] for s, force, run in zip(sways, forces, runs, strict=True)}
            yield equation(label("R", count), coefficients.numeric_sum(terms, load), 0)
        yield from (equation(name(sway), self.final[sway]) for sway in sways)
        yield self.sum_of_runs(f"Run {count}" for count in range(len(self.runs)))


def _rotations(run: Iteration, caption: str) -> Iterator[Step]:
    """Čališev's table of the increments of rotation, and the moments that their sums give."""
    relaxation, joints = run.relaxation, run.relaxation.movements
    if not run.rounds:
        yield from distribution(run, caption)
        return
    amounts: list[Vector] = [{r.movement: r.amount for r in releases} for releases in run.rounds]
    rows: list[tuple[Cell, ...]] = [
        ("Stiffness", *(relaxation.stiffness[joint] for joint in joints)),
        ("Unbalance", *(dot(relaxation.balances[joint], run.start) for joint in joints)),
        *(
            (f"Round {n}", *(step.get(j, "") for j in joints))
            for n, step in enumerate(amounts[:SHOWN_ROUNDS], 1)
        ),
    ]
    if later := combine(*((1.0, step) for step in amounts[SHOWN_ROUNDS:])):
        rows.append((f"On to round {len(amounts)}", *map(later.__getitem__, joints)))
    rows.append((label("varphi"), *(run.final[joint] for joint in joints)))
    header = ("Joint", *(node for node, _ in joints))
    yield Table(header, tuple(rows), f"{caption}: increments of rotation", rules=(2, len(rows) - 1))
    turned = combine((1.0, run.final), (-1.0, run.start))
    parts: list[Row] = [([label("Mbar")], run.start), (["Rotations"], turned)]
    yield summed(relaxation.system.ends, parts, run.final, f"{caption}: end moments")
