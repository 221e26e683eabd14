"""The distribution table: a column for each member end, grouped by joint."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from itertools import accumulate, groupby

from symstat.core.algebra.linear import ONE
from symstat.core.text.digits import DIGITS, number
from symstat.methods.relaxation.loop import Iteration
from symstat.methods.relaxation.system import End, Vector, belongs, combine, largest_moment
from symstat.model.spaces import ROT
from symstat.working.steps import Cell, Step, Table, label, table, text

Row = tuple[Sequence[Cell], Mapping[Hashable, float | str]]
"""The cells that lead a row, and its entries by end."""

SHOWN_ROUNDS = 6
_FEW_JOINTS = 3  # up to so many, each release has its own row; twice as many if their order is given


def decimals(largest: float) -> Callable[[float], str]:
    """Write numbers to the same decimal place, which gives the largest of them six digits."""
    places = DIGITS - 1 - math.floor(math.log10(largest)) if largest else 0
    if not -6 <= places <= 10:
        return number
    places = max(places, 0)
    return lambda value: f"{round(value, places) + 0.0:.{places}f}"


def end_table(
    ends: Sequence[End],
    rows: Sequence[Row],
    caption: str,
    rules: Sequence[int] = (),
    marked: Sequence[tuple[int, Hashable]] = (),
    lead: Sequence[Cell] = ("End",),
) -> Table:
    entries = [[row.get(end, "") for end in ends] for _, row in rows]
    write = decimals(max((abs(e) for row in entries for e in row if isinstance(e, float)), default=0.0))
    texts = [[e if isinstance(e, str) else write(e) for e in row] for row in entries]
    joints = [(joint, len(list(group))) for joint, group in groupby(end.joint for end in ends)]
    return Table(
        (*lead, *(end.title for end in ends)),
        tuple((*first, *row) for (first, _), row in zip(rows, texts, strict=True)),
        caption,
        (("Joint", 1), *[("", 1)] * (len(lead) - 1), *joints),
        tuple(rules),
        frozenset((row, len(lead) + ends.index(end)) for row, end in marked),
    )


def summed(ends: Sequence[End], rows: Sequence[Row], final: Vector, caption: str) -> Table:
    """The rows, and under a line the end moments that they add up to."""
    return end_table(ends, [*rows, ([label("M")], filled(final, ends))], caption, [len(rows)] if rows else [])


def filled(state: Vector, ends: Sequence[End]) -> Vector:
    return {end: state.get(end, 0.0) for end in ends}


def shares(run: Iteration, scale: float = 1.0) -> dict[Hashable, str]:
    relaxation = run.relaxation
    return {
        end: f"{scale * effect[end] / relaxation.stiffness[joint]:.4f}"
        for joint, effect in relaxation.effects.items()
        for end in relaxation.system.ends
        if belongs(end, joint) and end in effect
    }


def distribution(run: Iteration, caption: str) -> Iterator[Step]:
    """The factors, the moments at the start, the first rounds, the later ones in one row, and the sums."""
    relaxation, ends = run.relaxation, run.relaxation.system.ends
    if not run.rounds:
        if largest_moment(run.start):
            yield summed(ends, [], run.start, f"{caption}: already in balance")
        else:
            yield text(f"{caption}: there are no moments to distribute.")
        return
    few = len(relaxation.movements) <= _FEW_JOINTS * (2 if relaxation.options.order else 1)
    by_release = few and not relaxation.options.simultaneous
    least = 10.0**-DIGITS * run.largest  # that still changes a printed digit
    visible = (count for count, release, _ in run.changes() if abs(release.unbalance) > least)
    shown = min(max(visible, default=1), SHOWN_ROUNDS)
    body, marked = (_releases if by_release else _rounds)(run, shown)
    pad = [""] * by_release
    later = combine(*((1.0, change) for count, _, change in run.changes() if count > shown))
    rows: list[Row] = [([label("mu"), *pad], shares(run)), ([label("Mbar"), *pad], run.start), *body]
    rows += [([f"On to round {len(run.rounds)}", *pad], later)] if shown < len(run.rounds) else []
    rows.append(([label("M"), *pad], filled(run.final, ends)))
    starts = accumulate((len(releases) for releases in run.rounds[:shown]), initial=2)
    between = starts if by_release and len(relaxation.movements) > 1 else [2]
    rules = sorted({1, *between, len(rows) - 1})
    lead = ["Release", "Unbalance"] if by_release else ["Round"]
    yield end_table(ends, rows, caption, rules, [(row + 2, end) for row, end in marked], lead)
    if not by_release:
        yield _unbalances(run, shown)
    yield from joint_loads(run)


def _unbalances(run: Iteration, shown: int) -> Table:
    """What each joint had to distribute, and in which order."""
    joints, in_turn = run.relaxation.movements, not run.relaxation.options.simultaneous
    write = decimals(run.largest)
    rows = []
    for count, releases in enumerate(run.rounds[:shown], 1):
        sizes = {release.movement: write(release.unbalance) for release in releases}
        order = [", ".join(node for node, _ in sizes)] * in_turn
        rows.append([str(count), *(sizes.get(joint, "") for joint in joints), *order])
    header = ["Round", *(node for node, _ in joints), *["Order"] * in_turn]
    return table(header, rows, "The unbalanced moment of each joint as it is released")


def _releases(run: Iteration, shown: int) -> tuple[list[Row], list[tuple[int, Hashable]]]:
    write = decimals(run.largest)
    rows: list[Row] = []
    marked = []
    for count, (joint, unbalance, _), change in run.changes():
        if count <= shown:
            marked += [(len(rows), end) for end in change if belongs(end, joint)]
            rows.append(([f"{count}: joint {joint[0]}", write(unbalance)], change))
    return rows, marked


def _rounds(run: Iteration, shown: int) -> tuple[list[Row], list[tuple[int, Hashable]]]:
    """Two rows to a round. Each column reads in the order of events: what arrives, then what balances it."""
    sums: list[Vector] = [{} for _ in range(2 * shown + 1)]
    balanced: dict[str, int] = {}
    for count, release, change in run.changes():
        if count > shown:
            break
        balanced[release.movement[0]] = count
        for end in (key for key in change if isinstance(key, End)):
            waiting = (end.joint, ROT) in run.relaxation.effects and balanced.get(end.joint) != count
            row = 2 * count - 2 * (waiting and not run.relaxation.options.simultaneous)
            row = 2 * count - 1 if belongs(end, release.movement) else row
            sums[row][end] = sums[row].get(end, 0.0) + change[end]
    kept = [row for row, entries in enumerate(sums) if entries]
    rows: list[Row] = [([f"{row // 2 + 1} balance" if row % 2 else "carried"], sums[row]) for row in kept]
    return rows, [(position, end) for position, row in enumerate(kept) if row % 2 for end in sums[row]]


def joint_loads(run: Iteration) -> Iterator[Step]:
    balances = run.relaxation.balances
    loaded = [joint for joint in run.relaxation.system.joints if ONE in balances[joint] and ONE in run.start]
    if loaded:
        sums = "; ".join(f"at {joint[0]} to {number(-balances[joint][ONE])}" for joint in loaded)
        yield text(f"A moment acts on some joints, so their end moments must add up: {sums}.")
