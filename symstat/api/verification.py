"""`verify` and `verify_formula`, and the verdicts that they return."""

from __future__ import annotations

import operator
import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsIndex

from sympy import Basic, Function

from symstat.api.result import FileName, Result, Value, json_data, terminal_width
from symstat.core import limits
from symstat.core.errors import InputError, listing, suggestion
from symstat.core.staging.stages import Staged
from symstat.core.text.document import Item
from symstat.core.text.plain import plain
from symstat.report.mathematics import latex as as_latex
from symstat.report.terminal import inline
from symstat.verification import errata
from symstat.verification.claims import ClaimsFile, read_claim, read_claims
from symstat.verification.judge import Judgement, judge_all
from symstat.verification.manuscript.marks import READERS, read_manuscript
from symstat.working.steps import Derivation, Step

if TYPE_CHECKING:
    from symstat.api.model import Model
    from symstat.api.net import Net

SUFFIXES = (".toml", *READERS)
_IN_JSON = (
    "name", "source", "verdict", "passed", "read_as", "derived", "correction", "explanation", "causes",
    "counterexample", "error", "file", "line",
)  # fmt: skip


@limits.locked()
def verify(
    path: FileName, *more: FileName, time_limit: float | None = None, memory_limit: float | None = None
) -> Verification:
    """Judge the claims files or the manuscripts (.tex, .md, .ipynb) at `path` and `more`.

    `time_limit` is in s and `memory_limit` in MB.
    """
    with limits.budget(time_limit, memory_limit):
        files = [_read(each) for each in (path, *more)]
        unmarked = sum(file.unmarked for file in files)
        if not any(file.claims for file in files):
            raise InputError(
                f"none of the {unmarked} formulas found is marked",
                listing(file.title for file in files),
                "Mark one with a comment such as % symstat: M(A,B), or <!-- symstat: M(A,B) -->",
            )
        return Verification([(file.title, judge_all(file.claims)) for file in files if file.claims], unmarked)


def _read(path: FileName) -> ClaimsFile:
    return read_manuscript(Path(path)) if Path(path).suffix.casefold() in READERS else read_claims(path)


@limits.locked()
def verify_formula(
    latex: str,
    *,
    against: str | None = None,
    model: Model | Net | FileName | None = None,
    quantity: str | Sequence[str] | None = None,
    equals: str | None = None,
    rename: Mapping[str, Value] | None = None,
    set: Mapping[str, Value] | None = None,
    values: Mapping[str, Value] | None = None,
    case: str | None = None,
    assume: str | Sequence[str] | None = None,
    symbols: str | Sequence[str] | None = None,
    dofs: Sequence[int] | None = None,
    range: Mapping[str, Sequence[Value]] | None = None,
    tolerance: str | float | None = None,
    beam: str | None = None,
    supports: Mapping[str, object] | None = None,
    loads: Sequence[Mapping[str, object]] | None = None,
    method: str | None = None,
    axial: str | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Verdict:
    r"""Judge the formula `latex` `against` a catalogue entry, a `quantity` of a `model`, or what it `equals`.

    `model` is a path, a `Model` or a `Net`, and `case` is one of its load cases. The rest are a claim's keys:
    `rename` says what the book's letters stand for, `set` substitutes before deriving, and `values` gives
    numbers. `assume` orders symbols, `symbols` declares them, and `dofs` picks rows and columns of a matrix.
    An approximation is claimed over a `range` and to a `tolerance`. A `beam` such as "fixed-roller" stands
    for a model, whose `supports` and `loads` these replace. `method` and `axial` choose the analysis.
    `time_limit` is in s and `memory_limit` in MB.

    >>> verify_formula(r"\frac{2\ell}{2\ell + a}", against="strut.alpha").verdict
    'proved'
    """
    built = getattr(model, "_frame", None) or getattr(model, "_net", None)
    subject = os.fspath(model) if isinstance(model, os.PathLike) else built or model
    keys: dict[str, object] = {"latex": latex, "formula": against, "model": subject, "quantity": quantity}
    keys |= {"equals": equals, "rename": rename, "set": set, "values": values, "case": case}
    keys |= {"assume": assume, "symbols": symbols, "dofs": dofs, "range": range, "tolerance": tolerance}
    keys |= {"beam": beam, "supports": supports, "loads": loads, "method": method, "axial": axial}
    given = Item({key: value for key, value in keys.items() if value is not None})
    claim = read_claim(given, against or (isinstance(quantity, str) and quantity) or "Formula")
    with limits.budget(time_limit, memory_limit):
        return Verdict(judge_all([claim])[0])


def _plain(expr: Basic) -> str:
    """A result in stages stands as a number, or as a function of its symbols."""
    if expr.has(Staged):
        calls = {part: Function(part.name.name)(*part.arguments) for part in expr.atoms(Staged)}
        expr = expr.evalf(15) if expr.is_number else expr.xreplace(calls)
    if expr.is_Matrix:
        return str([[*map(plain, row)] for row in expr.tolist()]).replace("'", "")
    return plain(expr)


@limits.locked_methods
class Judged(Result):
    """What one verdict and many have in common. The report is an errata sheet."""

    def __init__(self, sections: Sequence[errata.Section], unmarked: int = 0) -> None:
        self._sections, self._unmarked = sections, unmarked
        self._judgements = [judgement for _, judgements in sections for judgement in judgements]

    @property
    def passed(self) -> bool:
        """Whether each claim holds, or has the verdict that its `expect` names."""
        return all(judgement.passed for judgement in self._judgements)

    def to_dict(self) -> dict[str, Any]:
        """What `symstat verify --json` prints."""
        verdicts = map(Verdict, self._judgements)
        claims = [{key: getattr(verdict, key) for key in _IN_JSON} for verdict in verdicts]
        return json_data({"claims": claims, "passed": self.passed, "unmarked": self._unmarked})

    def _derivation(self) -> Derivation:
        return errata.sheet(self._sections, self._unmarked)

    def _glance(self) -> list[Step]:
        return list(errata.section(self._judgements, level=2))

    def __bool__(self) -> bool:
        return self.passed


@limits.locked_methods
class Verdict(Judged):
    """The verdict on one claim. It is true if it `passed`."""

    def __init__(self, judgement: Judgement) -> None:
        super().__init__([(judgement.claim.name, [judgement])])
        self._judgement, self._outcome = judgement, judgement.outcome

    @property
    def name(self) -> str:
        """The claim's name."""
        return self._judgement.claim.name

    @property
    def source(self) -> str:
        """Where the claim was printed, if it says."""
        return self._judgement.claim.source

    @property
    def file(self) -> str | None:
        """The manuscript or the claims file that holds the formula."""
        return self._judgement.claim.file or None

    @property
    def line(self) -> int | None:
        """The line of that file on which the formula starts."""
        return self._judgement.claim.line

    @property
    def verdict(self) -> str:
        """One of "proved", "agrees", "approximate", "undecided", "refuted" and "unreadable"."""
        return self._outcome.verdict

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

    def to_text(self) -> str:
        """What `symstat verify` prints. Sentences are wrapped; a formula stays on one line, to be copied."""
        judgement, width = self._judgement, terminal_width()
        source = f" ({self.source})" if self.source else ""
        name, is_marked = self.name + source, judgement.claim.is_marked
        lines = [inline(f"{f'{self.file}:{self.line}' if is_marked else name}: {errata.status(judgement)}")]
        lines += [inline(f"  claim: {name}")] * (is_marked and name != f"Line {self.line}")
        read_as = judgement.reading.in_full if judgement.reading else ""
        formulas = {"read as": read_as, "derived": self.derived, "correct": self.correction}
        lines += [inline(f"  {name}: {text.replace('**', '^')}") for name, text in formulas.items() if text]
        wrapper = textwrap.TextWrapper(width, "  ", "  ", break_on_hyphens=False)
        for sentence in [*self.explanation, inline(judgement.claim.comment)]:
            lines += wrapper.wrap(sentence)
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Verdict on {self.name!r}: {errata.status(self._judgement)}>"


@limits.locked_methods
class Verification(Judged):
    """Made by `verify`: its `Verdict`s in order, by position or by name. It is true if all `passed`."""

    @property
    def unmarked(self) -> int:
        """How many formulas of the manuscripts have no mark, and were not judged."""
        return self._unmarked

    def to_text(self) -> str:
        """What `symstat verify` prints: each verdict, and their tally."""
        tally = errata.tally(self._judgements, self._unmarked)
        return "\n\n".join([*(verdict.to_text() for verdict in self), tally])

    def __contains__(self, key: object) -> bool:
        if isinstance(key, SupportsIndex):
            return -len(self) <= operator.index(key) < len(self)
        return any(verdict.name == key for verdict in self)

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

    def __repr__(self) -> str:
        return f"<Verification of {errata.tally(self._judgements).rstrip('.')}>"
