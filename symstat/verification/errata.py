"""Judgements as steps: an errata sheet in the book's letters, and the shorter account of the terminal."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import sympy
from sympy import Basic, Expr

from symstat.verification.findings import VERDICTS, Sentence
from symstat.verification.judge import Judgement
from symstat.verification.judging.rounding import lone_number
from symstat.verification.numeric import is_opaque
from symstat.verification.reading.labels import LeftName
from symstat.verification.reading.printed import Juxtaposed, as_printed, letter
from symstat.working.results import is_long_result
from symstat.working.steps import (
    Cell,
    Derivation,
    Equation,
    Heading,
    Inline,
    Label,
    Step,
    Words,
    equation,
    joined,
    table,
    text,
)

Section = tuple[str, Sequence[Judgement]]  # a claims file's title, and its judgements

_MEANINGS = (
    "Proved: an exact identity. Agrees: right numerically, such as a rounded value. Approximate: within its "
    "stated tolerance over its stated range. Undecided: shown neither to hold nor to fail. Refuted: wrong as "
    "transcribed, which may be a fault of the transcription and not of the book."
)


def tally(judgements: Sequence[Judgement], unmarked: int = 0) -> str:
    """Such as "12 claims: 9 proved, 3 refuted (2 as expected)."."""
    counts = Counter(judgement.outcome.verdict for judgement in judgements)
    expected = Counter(j.outcome.verdict for j in judgements if j.passed and not j.outcome.holds)
    parts = [
        f"{counts[verdict]} {verdict}" + (f" ({expected[verdict]} as expected)" if expected[verdict] else "")
        for verdict in VERDICTS
        if counts[verdict]
    ]
    others = f" {unmarked} {'formulas are' if unmarked > 1 else 'formula is'} not marked." * bool(unmarked)
    return f"{len(judgements)} claim{'s' * (len(judgements) > 1)}: {', '.join(parts)}.{others}"


def status(judgement: Judgement) -> str:
    """The verdict, and how it stands to the one that was expected."""
    verdict, expect = judgement.outcome.verdict, judgement.claim.expect
    if expect and not judgement.passed:
        return f"{verdict}, but expected {expect}"
    return f"{verdict}, as expected" if expect and not judgement.outcome.holds else verdict


def sentences(judgement: Judgement) -> list[Sentence]:
    """The findings, the likely causes, and what was decided in the reading."""
    outcome = judgement.outcome
    notes = judgement.reading.notes if judgement.reading else ()
    causes = [("Likely cause: ", *cause) for cause in outcome.causes.values()]
    return [*outcome.findings, *causes, *((note,) for note in notes)]


def correction(judgement: Judgement) -> Expr | None:
    """The right result in the book's letters, if it has a closed form."""
    derived = judgement.derived
    return None if derived is None or is_opaque(derived) else derived.xreplace(judgement.letters)


def sheet(sections: Sequence[Section], unmarked: int = 0) -> Derivation:
    every = [judgement for _, judgements in sections for judgement in judgements]
    steps: list[Step] = [text(_MEANINGS)]
    for title, judgements in sections:
        if len(sections) > 1:
            steps += [Heading(title), text(tally(judgements))]
        steps += section(judgements, level=1 + (len(sections) > 1))
    subtitle = f"{sections[0][0].rstrip('.')}. " * (len(sections) == 1) + tally(every, unmarked)
    return Derivation("Errata", tuple(steps), subtitle)


def section(judgements: Sequence[Judgement], level: int = 1) -> Iterator[Step]:
    """What is wrong or inexact comes first and in full. The formulas that hold follow in brief."""
    listed = [j for j in judgements if j.passed and j.outcome.verdict in VERDICTS[:2] and len(judgements) > 1]
    for judgement in sorted(judgements, key=lambda judgement: judgement.outcome.holds):
        if not any(judgement is other for other in listed):
            yield Heading(f"{judgement.claim.name}: {status(judgement)}", level)
            yield from _in_full(judgement)
    if listed:
        yield Heading("Claims that hold", level)
        numbers = [judgement for judgement in listed if _is_lone_number(judgement)]
        for judgement in listed:
            yield from () if _is_lone_number(judgement) else _in_brief(judgement)
        yield from [table(("Claim", "Source", "Printed", "Verdict"), map(_row, numbers))] if numbers else ()


def _is_lone_number(judgement: Judgement) -> bool:
    sides = judgement.reading.sides if judgement.reading else ()
    return len(sides) == 1 and lone_number(sides[0].tree) is not None


def _row(judgement: Judgement) -> tuple[Cell, ...]:
    claim, outcome, reading = judgement.claim, judgement.outcome, judgement.reading
    verdict = (f"{outcome.verdict.capitalize()}.", *_remarks(judgement))
    return claim.name, claim.citation, reading.in_full if reading else "", verdict


def _origin(judgement: Judgement) -> str:
    claim, against = judgement.claim, judgement.against
    where = f"Source: {claim.citation.rstrip('.')}. " if claim.citation else ""
    return where + (f"Judged against {against}. " if against and "equals" not in claim.keys else "")


def _as_read(judgement: Judgement) -> Iterator[Step]:
    if reading := judgement.reading:
        sides = [*map(_label, reading.labels), *(as_printed(side.tree) for side in reading.sides)]
        near = judgement.outcome.verdict == "approximate" or any(s.relation == "≈" for s in reading.sides)
        yield Equation(tuple(sides), "≈" if near else "=", reading.direction)
        if reading.orders:
            yield text("for ", *joined(map(as_printed, reading.orders), " and "), ".")


def _label(label: LeftName) -> Expr:
    name = sympy.Abs(letter(label.name), evaluate=False) if label.is_magnitude else letter(label.name)
    before = Words(label.prefix) if label.prefix else Label(label.before)
    return Juxtaposed(before, name) if label.before else name


def _remarks(judgement: Judgement) -> list[Inline]:
    """The sentences in the book's letters and the claim's comment, with a space before each."""

    def turned(part: Basic) -> Basic:
        theirs = part.xreplace(judgement.letters)
        return part if part.is_Symbol and not theirs.is_Symbol else theirs

    comments = [(judgement.claim.comment,)] if judgement.claim.comment else []
    parts = [part for sentence in (*sentences(judgement), *comments) for part in (" ", *sentence)]
    return [turned(part) if isinstance(part, Basic) else part for part in parts]


def _in_full(judgement: Judgement) -> Iterator[Step]:
    reading, right = judgement.reading, correction(judgement)
    if reading is None:
        yield text(_origin(judgement), "As transcribed: ", str(judgement.claim.printed.value)[:400])
    else:
        yield text(
            _origin(judgement), "It reads" if judgement.claim.is_marked else "As transcribed, it reads"
        )
        yield from _as_read(judgement)
    if reading and right is not None and judgement.outcome.verdict in ("refuted", "approximate"):
        yield text("The exact result is" if judgement.outcome.holds else "It should read")
        yield _corrected(judgement, right)
    if remarks := _remarks(judgement):
        yield text(*remarks[1:])


def _corrected(judgement: Judgement, right: Expr) -> Equation:
    if judgement.is_equation:
        return equation(right, 0)
    labels = [_label(label) for label in judgement.reading.labels[:1]] if judgement.reading else []
    note = judgement.reading.direction if judgement.reading else ""
    if right.is_Matrix or not right.is_number or right.is_Integer:
        return equation(*labels, right, note=note)
    if right.has(sympy.Float) or is_long_result(right):
        return equation(*labels, float(right), note=note)
    return equation(*labels, right, float(right), note=note)


def _in_brief(judgement: Judgement) -> Iterator[Step]:
    claim = judgement.claim
    where = f" ({claim.citation})" if claim.citation else ""
    yield text(f"{claim.name}{where}: {judgement.outcome.verdict}.", *_remarks(judgement))
    yield from _as_read(judgement)
