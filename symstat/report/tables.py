"""Lay out a table for any medium: which columns wrap, and where a wide table is split."""

from __future__ import annotations

from collections.abc import Sequence

from symstat.working.steps import Cell, Inline, Table


def parts(cell: Cell) -> tuple[Inline, ...]:
    return cell if isinstance(cell, tuple) else (cell,)


def is_numeric(table: Table, column: int) -> bool:
    """Whether a column holds numbers, and so is aligned to the right."""

    def numeric(cell: Cell) -> bool:
        if isinstance(cell, str):
            return not cell.strip("0123456789+-−.e% ")
        return isinstance(cell, int | float) or bool(getattr(cell, "is_Number", False))

    return column >= table.keys and all(numeric(row[column]) for row in table.rows)


def is_prose(table: Table, column: int) -> bool:
    """Whether a column holds words that can wrap."""
    texts = (part for row in table.rows for part in parts(row[column]) if isinstance(part, str))
    return any(len(text) > 14 and " " in text.strip() for text in texts)


def narrowed(table: Table, widths: Sequence[float], page: float, gap: float, least: float) -> list[float]:
    """The widths with the columns of prose narrowed until the table fits or they reach `least`."""
    prose = [column for column in range(len(widths)) if is_prose(table, column)]
    cap = page * 0.9
    while True:
        fitted = [min(width, cap) if column in prose else width for column, width in enumerate(widths)]
        if sum(fitted) + gap * len(fitted) <= page or cap <= least:
            return fitted
        cap = max(least, cap - page / 100)


def blocks(table: Table, widths: Sequence[float], page: float, gap: float) -> list[list[int]]:
    """The columns of each block. A group of columns stays together where it can."""
    keys = list(range(min(table.keys, len(widths) - 1)))
    room = page - sum(widths[column] + gap for column in keys)

    def needed(columns: Sequence[int]) -> float:
        return sum(widths[column] + gap for column in columns)

    owner = _owners(table)
    runs: list[list[int]] = []
    for group in dict.fromkeys(owner[len(keys) :]):
        columns = [column for column in range(len(keys), len(widths)) if owner[column] == group]
        runs += [columns] if needed(columns) <= room else [[column] for column in columns]
    result: list[list[int]] = [[]]
    for run in runs:
        if result[-1] and needed(result[-1] + run) > room:
            result.append([])
        result[-1] += run
    return [keys + block for block in result]


def spans(table: Table, columns: Sequence[int]) -> list[tuple[Cell, int]]:
    """The groups above some of the columns, each with the number of those that it spans."""
    owner = [_owners(table)[column] for column in columns]
    titles = [title for title, _ in table.groups]
    return [
        (titles[group] if group < len(titles) else "", owner.count(group)) for group in dict.fromkeys(owner)
    ]


def _owners(table: Table) -> list[int]:
    """Each column's group. Past the groups, a column is a group of its own."""
    owner = [group for group, (_, count) in enumerate(table.groups) for _ in range(count)]
    return owner + [len(table.groups) + extra for extra in range(len(table.header) - len(owner))]
