"""`verify` and `verify_formula`, and the verdicts that they return."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sympy import Basic, Function

from symstat.core import limits
from symstat.core.errors import InputError, suggestion
from symstat.core.staging.stages import Staged
from symstat.core.text.document import Item
from symstat.core.text.plain import plain
from symstat.report.mathematics import latex as as_latex
from symstat.report.terminal import inline
from symstat.verification import errata
from symstat.verification.claims import read_claim, read_claims
from symstat.verification.judge import Judgement, judge_all

PathLike = str | os.PathLike[str]


@limits.locked()
def verify(
    path: PathLike, *more: PathLike, time_limit: float | None = None, memory_limit: float | None = None
) -> Verification:
    """Judge the claims of one or more claims files. The limits are in s and MB."""
    files = [read_claims(each) for each in (path, *more)]
    with limits.budget(time_limit, memory_limit):
        return Verification([(file.title, judge_all(file.claims)) for file in files])


@limits.locked()
def verify_formula(
    latex: str,
    *,
    against: str | None = None,
    model: Any = None,
    quantity: str | None = None,
    equals: str | None = None,
    rename: Mapping[str, Any] | None = None,
    set: Mapping[str, Any] | None = None,
    values: Mapping[str, Any] | None = None,
    case: str | None = None,
    assume: str | Sequence[str] | None = None,
    symbols: Sequence[str] | None = None,
    dofs: Sequence[int] | None = None,
    range: Mapping[str, Sequence[Any]] | None = None,
    tolerance: str | float | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Verdict:
    r"""Judge one formula `against` a catalogue entry, a `quantity` of a `model`, or what it `equals`.

    `model` is a path, a `Model` or a `Net`. The other arguments are the keys of a claim.

    >>> verify_formula(r"\frac{2\ell}{2\ell + a}", against="strut.alpha").verdict
    'proved'
    """
    if model is not None:
        built = getattr(model, "_frame", None) or getattr(model, "_net", None)
        model = os.fspath(model) if isinstance(model, os.PathLike) else built or model
    keys = {"latex": latex, "formula": against, "model": model, "quantity": quantity, "equals": equals}
    keys |= {"rename": rename, "set": set, "values": values, "case": case, "assume": assume}
    keys |= {"symbols": symbols, "dofs": dofs, "range": range, "tolerance": tolerance}
    given = Item({key: value for key, value in keys.items() if value is not None})
    claim = read_claim(given, against or quantity or "Formula")
    with limits.budget(time_limit, memory_limit):
        return Verdict(judge_all([claim])[0])


def _write(sections: Sequence[errata.Section], path: PathLike) -> None:
    from symstat.report.writer import check_target, write_report

    check_target(path)
    write_report(errata.sheet(sections), path)


def _html(judgements: Sequence[Judgement]) -> str:
    from symstat.report.html import fragment

    return fragment(errata.section(judgements, level=2))


def _plain(expr: Basic) -> str:
    """A result in stages stands as a number, or as a function of its symbols."""
    if expr.has(Staged):
        calls = {part: Function(part.name.name)(*part.arguments) for part in expr.atoms(Staged)}
        expr = expr.evalf(15) if expr.is_number else expr.xreplace(calls)
    return (
        str([[*map(plain, row)] for row in expr.tolist()]).replace("'", "") if expr.is_Matrix else plain(expr)
    )


@limits.locked_methods
class Verdict:
    """The verdict on one claim. It is true if it `passed`."""

    def __init__(self, judgement: Judgement) -> None:
        self._judgement, self._outcome = judgement, judgement.outcome

    @property
    def name(self) -> str:
        return self._judgement.claim.name

    @property
    def source(self) -> str:
        return self._judgement.claim.source

    @property
    def verdict(self) -> str:
        """One of "proved", "agrees", "approximate", "undecided", "refuted" and "unreadable"."""
        return self._outcome.verdict

    @property
    def passed(self) -> bool:
        """Whether the claim holds, or has the verdict that its `expect` names."""
        return self._judgement.passed

    @property
    def read_as(self) -> str:
        """How the formula was read, in our symbols and the model file's syntax. Empty if it was not."""
        return self._judgement.reading.text if self._judgement.reading else ""

    @property
    def derived(self) -> str:
        """The right result in the same syntax."""
        derived = self._judgement.derived
        return "" if derived is None else _plain(derived) + " = 0" * self._judgement.is_equation

    @property
    def correction(self) -> str:
        """For a refuted claim, the right result as LaTeX in the book's letters."""
        right = errata.correction(self._judgement)
        if right is None or self.verdict != "refuted":
            return ""
        return as_latex(right) + " = 0" * self._judgement.is_equation

    @property
    def explanation(self) -> list[str]:
        """The findings, the likely causes and the notes on the reading, a sentence each."""
        return [inline(sentence) for sentence in errata.sentences(self._judgement)]

    @property
    def causes(self) -> list[str]:
        """The kinds of likely cause, such as "sign" or "dimension", the likeliest first."""
        return list(self._outcome.causes)

    @property
    def counterexample(self) -> dict[str, float] | None:
        """Numbers for our symbols at which a refuted claim is wrong."""
        point = self._outcome.counterexample
        if point is None:
            return None
        pairs = sorted((symbol.name, value) for symbol, value in point.items())
        return {name: int(value) if value.is_Integer else float(value) for name, value in pairs}

    @property
    def error(self) -> float | None:
        """The relative error of a printed value, or the worst one of an approximation."""
        return self._outcome.error

    def report(self, path: PathLike) -> None:
        """Write the verdict as .tex, .pdf or .html."""
        _write([(self.name, [self._judgement])], path)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Verdict on {self.name!r}: {errata.status(self._judgement)}>"

    def _repr_html_(self) -> str:
        return _html([self._judgement])


@limits.locked_methods
class Verification:
    """Made by `verify`: its `Verdict`s in order, by position or by name. It is true if all `passed`."""

    def __init__(self, sections: Sequence[errata.Section]) -> None:
        self._sections = sections
        self._judgements = [judgement for _, judgements in sections for judgement in judgements]

    @property
    def passed(self) -> bool:
        return all(judgement.passed for judgement in self._judgements)

    def report(self, path: PathLike) -> None:
        """Write the errata sheet as .tex, .pdf or .html."""
        _write(self._sections, path)

    def __getitem__(self, key: int | str) -> Verdict:
        if not isinstance(key, str):
            return Verdict(self._judgements[key])
        for verdict in self:
            if verdict.name == key:
                return verdict
        raise InputError(f"There is no claim '{key}'. {suggestion(key, (verdict.name for verdict in self))}")

    def __iter__(self) -> Iterator[Verdict]:
        return map(Verdict, self._judgements)

    def __len__(self) -> int:
        return len(self._judgements)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Verification of {errata.tally(self._judgements).rstrip('.')}>"

    def _repr_html_(self) -> str:
        return _html(self._judgements)
