"""`Buckling`: a frame's characteristic equation, critical factors and modes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling.analysis import Analysis
from symstat.analysis.buckling.energy import Reheld
from symstat.analysis.buckling.trial.quotient import EnergyQuotient, quotient
from symstat.analysis.buckling.trial.working import BOUND
from symstat.analysis.buckling.working import Account
from symstat.api.quantities import definitions
from symstat.api.result import Allowance, FileName, Result, budgeted, json_data, spelled, terminal_text, write
from symstat.core.errors import InputError, MethodError
from symstat.core.staging.stages import written_out
from symstat.core.text.plain import plain
from symstat.model.frame import Frame
from symstat.model.spaces import SPACE
from symstat.report.mathematics import latex
from symstat.report.standalone import standalone
from symstat.working.steps import Derivation, Heading, Step

if TYPE_CHECKING:
    from symstat.methods.symmetry.buckling import BucklingByHalves


class EffectiveLength(NamedTuple):
    """A compressed member at a critical factor."""

    force: float  # its largest compression
    length: float | None  # of the pinned column that buckles under that force; None for a rigid member
    ratio: float | None  # that length over its own


@budgeted
class Buckling(Result):
    """Made by `Model.buckle`. The equation is derived when it is first needed."""

    _account: Account
    _halved: BucklingByHalves | None = None

    def __init__(self, frame: Frame, modes: int, budget: Allowance, symmetry: bool) -> None:
        self._budget = budget
        if symmetry:
            frame.require_plain("Buckling by halves", "Buckle it without --symmetry")
        with budget():
            self._hold(Analysis(frame, modes))
            if symmetry:
                from symstat.methods.symmetry.buckling import AccountByHalves, BucklingByHalves

                self._halved = BucklingByHalves(self._analysis, modes)
                self._account = AccountByHalves(self._halved)

    def _hold(self, analysis: Analysis) -> None:
        self._analysis, self._frame, self._account = analysis, analysis.frame, Account(analysis)
        self._quotients: dict[tuple[str, ...], EnergyQuotient] = {}

    @property
    def factors(self) -> list[float] | None:
        """Ascending, a double root twice. Empty if nothing buckles; None while a symbol has no number."""
        factors = self._analysis.factors
        return None if factors is None else list(factors)

    @property
    def accuracy(self) -> float | None:
        """The relative accuracy of the factors where members were subdivided, else None."""
        return self._analysis.critical.accuracy if self._analysis.critical else None

    @property
    def modes(self) -> list[dict[str, tuple[float, float, *tuple[float | None, ...]]]]:
        """For each factor, ux, uy and rot by node, or in space all six. The largest along any member is 1."""
        return [dict(mode.nodes) for mode in self._account.modes]

    @property
    def shapes(self) -> list[tuple[sympy.Eq, dict[str, tuple[Expr, Expr, Expr | None]]]]:
        """The modes of a system of links in symbols: the factor's equation, and ux, uy and rot by node."""
        return [(sympy.Eq(*sides, evaluate=False), dict(nodes)) for sides, nodes in self._analysis.shapes]

    @property
    def halves(self) -> dict[str, Buckling]:
        """With `symmetry`, the buckling of the "symmetric" and of the "antisymmetric" half."""
        halves = {}
        for name, analysis in self._halved.named.items() if self._halved else ():
            halves[name] = half = Buckling.__new__(Buckling)
            half._budget = self._budget
            half._hold(analysis)
        return halves

    @property
    def symmetries(self) -> list[str]:
        """With `symmetry`, whether each of the `modes` is "symmetric" or "antisymmetric"."""
        return self._halved.labels if self._halved else []

    def effective_lengths(self, *, mode: int = 1, about: str = "z") -> dict[tuple[str, str], EffectiveLength]:
        """By the nodes of each compressed member, at the factor of that `mode`, counted from 1.

        In space they are for bending `about` the member's own "z" or "y".
        """
        critical, members = self._analysis.critical, self._frame.members
        axes = ("z", "y")[: len(members[0].planes)]
        if about not in axes:
            raise InputError(f"This frame's members bend about {' or '.join(axes)}, not about {about!r}.")
        if not critical or not critical.factors:
            return {}
        columns, first = critical.columns(self._index(mode)), axes.index(about) * len(members)
        return {m.nodes: EffectiveLength(*columns[n]) for n, m in enumerate(members, first) if n in columns}

    def _index(self, mode: int) -> int:
        count = len(self._analysis.factors or ())
        if not isinstance(mode, int) or not 1 <= mode <= max(count, 1):
            raise InputError(f"There is no mode {mode!r}: {count} were found, counted from 1.")
        return mode - 1

    def quotient(self, trial: str | Sequence[str]) -> Expr:
        """The energy quotient of a `trial` shape, such as "x^2" or ["A,B: x^2", "uy(C): v"].

        It is an upper bound of the lowest factor. `to_dict` gives its error, and its least value if the shape
        has free parameters.
        """
        if (found := self._quotient(trial)) is None:
            raise InputError("Give a trial shape, such as 'A,B: x^2'.")
        return found.expr

    def _quotient(self, trial: str | Sequence[str]) -> EnergyQuotient | None:
        texts = tuple(trial) if isinstance(trial, list | tuple) else (trial,)
        if not all(isinstance(text, str) for text in texts):
            raise InputError("A trial shape is text, such as 'A,B: x^2', or a list of such texts.")
        if texts and texts not in self._quotients:
            if isinstance(self._frame, Reheld):
                raise MethodError("Give the trial shape to the whole frame, not to its antisymmetric half.")
            self._quotients[texts] = quotient(self._analysis, texts, spelled("trial"))
        return self._quotients.get(texts)

    @property
    def equation(self) -> Expr | None:
        """Zero at each critical factor: in `unknown` and the model's symbols. If None, `notes` says why."""
        expr = self._analysis.shown.expr if self._analysis.shown else None
        return written_out(expr) if self._analysis.expanded else expr

    @property
    def short(self) -> Expr | None:
        """The `equation` as it is printed: in `unknown`, the model's symbols and the names of `where`."""
        return self._analysis.shown.short if self._analysis.shown else None

    @property
    def where(self) -> dict[Symbol, Expr]:
        """The names of `short` in order, each in `unknown`, the model's symbols and earlier names."""
        return dict(self._analysis.shown.where) if self._analysis.shown else {}

    @property
    def unknown(self) -> Symbol | None:
        """The factor on all the loads: `factor`, unless the model has a symbol of that name."""
        return self._analysis.shown.unknown if self._analysis.shown else None

    @property
    def branches(self) -> list[sympy.Eq]:
        """The factors of the equation as textbooks write them, in the `arguments`. A large one has none."""
        found = self._analysis.expanded
        return [sympy.Eq(*branch.sides, evaluate=False) for branch in found.branches] if found else []

    @property
    def arguments(self) -> dict[Symbol, Expr]:
        """Each u of the `branches`, in `unknown` and the model's symbols."""
        found = self._analysis.expanded
        return dict(found.arguments) if found else {}

    @property
    def roots(self) -> list[Expr]:
        """The critical factors that have a closed form; of a periodic branch, the first."""
        found = self._analysis.expanded
        return [root for branch in found.branches for root in branch.roots] if found else []

    @property
    def lowest(self) -> Expr | None:
        """The lowest factor in the symbols, where one expression gives it for all their values."""
        return self._analysis.lowest

    @property
    def notes(self) -> list[str]:
        """What must be known about these results."""
        return self._account.notes

    def to_dict(self, *, mode: int = 1, trial: str | Sequence[str] = ()) -> dict[str, Any]:
        """What `symstat buckle --json` prints, with the lengths of that `mode` and any `trial` shape."""
        self._index(mode)
        estimate = self._quotient(trial)
        content = {
            **_in_symbols(self._analysis),
            "accuracy": self.accuracy,
            "modes": self.modes,
            "members": self._members(mode),
            "notes": self.notes,
        }
        if self._halved:
            halves = {name: _in_symbols(part) for name, part in self._halved.named.items()}
            axis = self._halved.halves.mirror.line.name
            content["symmetry"] = {"axis": axis, "modes": self.symmetries, "halves": halves}
        if estimate:
            content["trial"] = _estimate(estimate)
            content["notes"] = [*self.notes, BOUND]
        return json_data(content)

    def _members(self, mode: int) -> list[dict[str, object]]:
        entries: dict[tuple[str, str], dict[str, object]] = {
            nodes: {"nodes": nodes, "critical_force": force, "effective_length": length, "ratio": ratio}
            for nodes, (force, length, ratio) in self.effective_lengths(mode=mode).items()
        }
        if self._frame.space is SPACE:
            for nodes, (_, length, ratio) in self.effective_lengths(mode=mode, about="y").items():
                entries[nodes] |= {"effective_length_y": length, "ratio_y": ratio}
        return list(entries.values())

    def to_text(self, *, mode: int = 1, trial: str | Sequence[str] = (), working: bool = False) -> str:
        """What `symstat buckle` prints, with the lengths of that `mode`, any `trial` shape and `working`."""
        heading = [Heading(self._frame.title)] if self._frame.title else []
        return terminal_text(
            [*heading, *self._account.summary(self._index(mode), self._quotient(trial), working)]
        )

    def report(self, path: FileName, *, mode: int = 1, trial: str | Sequence[str] = ()) -> None:
        """Write the working to `path`, as .tex, .pdf or .html. `mode` and `trial` are as for `to_text`."""
        write(path, lambda: self._derivation(mode, trial))

    def _derivation(self, mode: int = 1, trial: str | Sequence[str] = ()) -> Derivation:
        return self._account.document(self._index(mode), self._quotient(trial))

    def _glance(self) -> list[Step]:
        return self._account.glance()

    def __repr__(self) -> str:
        factors = self.factors
        found = "equation only" if factors is None else ", ".join(f"{f:.6g}" for f in factors) or "no factor"
        return f"<Buckling of {self._frame.title!r}: {found}>"


def _formula(expr: Expr | None) -> dict[str, str] | None:
    return None if expr is None else {"expr": plain(expr), "latex": latex(expr)}


def _in_symbols(analysis: Analysis) -> dict[str, object]:
    """The equation and what follows from it."""
    return {
        "equation": _equation(analysis),
        "where": definitions(analysis.shown.where if analysis.shown else {}),
        "factors": analysis.factors,
        "lowest": _formula(analysis.lowest),
        "shapes": [
            {
                "left": plain(left),
                "right": plain(right),
                "nodes": {n: [None if m is None else plain(m) for m in moved] for n, moved in nodes.items()},
            }
            for (left, right), nodes in analysis.shapes
        ],
    }


def _estimate(found: EnergyQuotient) -> dict[str, object]:
    return {
        "quotient": _formula(found.expr),
        "least": _formula(found.least),
        "value": found.value,
        "parameters": {name.name: size for name, size in found.best.items()},
        "error": found.error,
    }


def _equation(analysis: Analysis) -> dict[str, object] | None:
    shown, found, staged = analysis.shown, analysis.expanded, analysis.determinant
    if not shown:
        return None
    if staged:
        ((expr, source),) = standalone([staged.expr], staged.names.notation)
    else:
        expr, source = plain(shown.expr), latex(shown.expr)
    return {
        "expr": expr,
        "latex": source,
        "short": plain(shown.short),
        "unknown": shown.unknown.name,
        "arguments": {u.name: plain(value) for u, value in found.arguments.items()} if found else {},
        "branches": [
            {
                "left": plain(branch.sides[0]),
                "right": plain(branch.sides[1]),
                "multiplicity": branch.multiplicity,
                "roots": [plain(root) for root in branch.roots],
            }
            for branch in (found.branches if found else ())
        ],
    }
