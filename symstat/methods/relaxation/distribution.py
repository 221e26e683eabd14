"""The distribution table: a column for each member end, grouped by joint."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby

from symstat.core.algebra.linear import ONE
from symstat.core.text.digits import number
from symstat.methods.relaxation.coefficients import indices
from symstat.methods.relaxation.loop import Run
from symstat.methods.relaxation.numbers import Vector, combine, largest_moment
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.system import End, belongs
from symstat.model.quantity import unit
from symstat.model.spaces import ROT
from symstat.working.steps import Cell, Inline, Step, Table, joined, label, table, text

Row = tuple[Sequence[Cell], Mapping[End, float | str]]
"""The cells that lead a row, and its entries by end."""

SHOWN_ROUNDS = 6
_DIGITS = 6
_FEW_JOINTS = 3  # up to so many, each release has its own row; twice as many if their order is given


def decimals(largest: float) -> Callable[[float], str]:
    """Write numbers to the same decimal place, which gives the largest of them six digits."""
    places = _DIGITS - 1 - math.floor(math.log10(largest)) if largest else 0
    if not -6 <= places <= 10:
        return number
    places = max(places, 0)
    return lambda value: f"{round(value, places) + 0.0:.{places}f}"


def end_table(
    ends: Sequence[End],
    rows: Sequence[Row],
    caption: str,
    rules: Sequence[int] = (),
    marked: Sequence[tuple[int, End]] = (),
    lead: Sequence[Cell] = ("End",),
) -> Table:
    sizes = [
        abs(entry)
        for _, row in rows
        for end, entry in row.items()
        if end in ends and isinstance(entry, float)
    ]
    write = decimals(max(sizes, default=0.0))

    def entry(value: float | str) -> str:
        return value if isinstance(value, str) else write(value)

    joints = [(joint, len(list(group))) for joint, group in groupby(end.joint for end in ends)]
    return Table(
        (*lead, *(",".join(indices(end)) for end in ends)),
        tuple((*first, *(entry(row.get(end, "")) for end in ends)) for first, row in rows),
        caption,
        (("Joint", 1), *[("", 1)] * (len(lead) - 1), *joints),
        tuple(rules),
        frozenset((row, len(lead) + ends.index(end)) for row, end in marked),
    )


def filled(state: Vector, ends: Sequence[End]) -> dict[End, float]:
    return {end: state.get(end, 0.0) for end in ends}


def shares(run: Run, scale: float = 1.0) -> dict[End, str]:
    relaxation = run.relaxation
    return {
        end: f"{scale * effect[end] / relaxation.stiffness[joint]:.4f}"
        for joint, effect in relaxation.effects.items()
        for end in relaxation.system.ends
        if belongs(end, joint) and end in effect
    }


def distribution(run: Run, caption: str) -> Iterator[Step]:
    """The factors, the moments at the start, the first rounds, the later ones in one row, and the sums."""
    relaxation, ends = run.relaxation, run.relaxation.system.ends
    if not run.rounds:
        if largest_moment(run.start):
            yield end_table(ends, [([label("M")], filled(run.start, ends))], f"{caption}: already in balance")
        else:
            yield text(f"{caption}: there are no moments to distribute.")
        return
    few = len(relaxation.movements) <= _FEW_JOINTS * (2 if relaxation.rules.order else 1)
    by_release = few and not relaxation.rules.simultaneous
    shown = _shown(run)
    body, marked = (_releases if by_release else _rounds)(run, shown)
    pad = [""] * by_release
    later = combine(*((1.0, change) for count, _, change in run.changes() if count > shown))
    rows: list[Row] = [([label("mu"), *pad], shares(run)), ([label("Mbar"), *pad], run.start), *body]
    rows += [([f"On to round {len(run.rounds)}", *pad], later)] if shown < len(run.rounds) else []
    rows.append(([label("M"), *pad], filled(run.final, ends)))
    size = len(relaxation.movements)
    rules = [1, 2, *(range(2 + size, len(rows) - 1, size) if by_release and size > 1 else ()), len(rows) - 1]
    lead = ["Release", "Unbalance"] if by_release else ["Round"]
    yield end_table(ends, rows, caption, rules, [(row + 2, end) for row, end in marked], lead)
    if not by_release:
        yield _unbalances(run, shown)
    yield from joint_loads(run)


def _unbalances(run: Run, shown: int) -> Table:
    """What each joint had to distribute, and in which order."""
    joints, in_turn = run.relaxation.movements, not run.relaxation.rules.simultaneous
    write = decimals(max(largest_moment(run.start), largest_moment(run.final)))
    rows = []
    for count, releases in enumerate(run.rounds[:shown], 1):
        sizes = {release.movement: write(release.unbalance) for release in releases}
        order = [", ".join(node for node, _ in sizes)] * in_turn
        rows.append([str(count), *(sizes[joint] for joint in joints), *order])
    header = ["Round", *(node for node, _ in joints), *["Order"] * in_turn]
    return table(header, rows, "The unbalanced moment of each joint as it is released")


def _shown(run: Run) -> int:
    """The rounds that still change a printed digit."""
    least = 10.0**-_DIGITS * max(largest_moment(run.start), largest_moment(run.final))
    visible = [
        n for n, releases in enumerate(run.rounds, 1) if max(abs(r.unbalance) for r in releases) > least
    ]
    return min(max(visible, default=1), SHOWN_ROUNDS)


def _releases(run: Run, shown: int) -> tuple[list[Row], list[tuple[int, End]]]:
    write = decimals(max(largest_moment(run.start), largest_moment(run.final)))
    rows: list[Row] = []
    marked = []
    for count, (joint, unbalance, _), change in run.changes():
        if count <= shown:
            marked += [(len(rows), end) for end in change if isinstance(end, End) and belongs(end, joint)]
            rows.append(([f"{count}: joint {joint[0]}", write(unbalance)], change))
    return rows, marked


def _rounds(run: Run, shown: int) -> tuple[list[Row], list[tuple[int, End]]]:
    """Two rows to a round. Each column reads in the order of events: what arrives, then what balances it."""
    sums: list[Vector] = [{} for _ in range(2 * shown + 1)]
    balanced: dict[str, int] = {}
    for count, release, change in run.changes():
        if count > shown:
            break
        balanced[release.movement[0]] = count
        for end in (key for key in change if isinstance(key, End)):
            waiting = (end.joint, ROT) in run.relaxation.effects and balanced.get(end.joint) != count
            row = 2 * count - 2 * (waiting and not run.relaxation.rules.simultaneous)
            row = 2 * count - 1 if belongs(end, release.movement) else row
            sums[row][end] = sums[row].get(end, 0.0) + change[end]
    kept = [row for row, entries in enumerate(sums) if entries]
    rows: list[Row] = [([f"{row // 2 + 1} balance" if row % 2 else "carried"], sums[row]) for row in kept]
    return rows, [(position, end) for position, row in enumerate(kept) if row % 2 for end in sums[row]]


def joint_loads(run: Run) -> Iterator[Step]:
    balances = run.relaxation.balances
    loaded = [joint for joint in run.relaxation.system.joints if ONE in balances[joint] and ONE in run.start]
    if loaded:
        sums = "; ".join(f"at {joint[0]} to {number(-balances[joint][ONE])}" for joint in loaded)
        yield text(f"A moment acts on some joints, so their end moments must add up: {sums}.")


def legend(results: Relaxed, marked: bool = True) -> Step:
    """How to read the tables."""
    frame = results.frame
    parts: list[Inline] = ["End moments are counter-clockwise positive"]
    parts += [f", in {unit('M', frame)}. " if unit("M", frame) else ". "]
    parts += ["The marked ones balance their joint; the others are carried over. "] * marked
    if missing := sorted(frame.symbols - frame.values.keys(), key=str):
        parts += ["The iteration runs with 1 for ", *joined(missing), ". "]
    if results.unit != 1:
        parts += ["Its moments are multiples of ", results.unit, "."]
    return text(*parts)


def outcome(results: Relaxed) -> Step:
    """How long it took, and to what tolerance."""
    runs = results.procedure.runs
    rounds = sum(len(run.rounds) for run in runs)
    if not rounds:
        return text("No iteration was needed.")
    took = f"{rounds} round{'s' * (rounds != 1)}"
    took = f"The {len(runs)} runs took {took} in all" if len(runs) > 1 else f"The iteration took {took}"
    tolerance = float(f"{results.procedure.tolerance:.2g}")
    return text(f"{took}, until every moment carried over was below ", tolerance, ".")


def completion() -> Step:
    return text(
        "The shears, axial forces and reactions follow from the end moments by statics. The releases add up "
        "to the rotations of the joints, and each member's law gives its deflection between them."
    )
