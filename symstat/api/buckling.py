"""`Buckling`: a frame's characteristic equation, critical factors and modes."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy
from sympy import Expr, Symbol

from symstat.analysis.buckling import working
from symstat.analysis.buckling.analysis import Analysis
from symstat.api.quantities import definitions
from symstat.api.result import Allowance, Result, budgeted, json_data, terminal_text
from symstat.core.errors import InputError
from symstat.core.staging.stages import written_out
from symstat.core.text.plain import plain
from symstat.model.frame import Frame
from symstat.report.mathematics import latex
from symstat.report.standalone import standalone
from symstat.working.steps import Derivation, Heading, Step


class EffectiveLength(NamedTuple):
    """A compressed member at a critical factor."""

    force: float  # its largest compression
    length: float | None  # of the pinned column that buckles under that force; None for a rigid member
    ratio: float | None  # that length over its own


@budgeted
class Buckling(Result):
    """Made by `Model.buckle`. The equation is derived when it is first needed."""

    def __init__(self, frame: Frame, modes: int, budget: Allowance, symmetry: bool) -> None:
        self._frame, self._budget = frame, budget
        with budget():
            self._analysis = Analysis(frame, modes)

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
    def modes(self) -> list[dict[str, tuple[float, float, float | None]]]:
        """For each factor, ux, uy and rot by node. The largest movement along any member is 1."""
        return [dict(mode.nodes) for mode in self._analysis.critical.modes] if self._analysis.critical else []

    def effective_lengths(self, *, mode: int = 1) -> dict[tuple[str, str], EffectiveLength]:
        """By the nodes of each compressed member, at the factor of that `mode`, counted from 1."""
        critical = self._analysis.critical
        if not critical or not critical.factors:
            return {}
        if not isinstance(mode, int) or not 1 <= mode <= len(critical.factors):
            raise InputError(
                f"There is no mode {mode!r}: {len(critical.factors)} were found, counted from 1."
            )
        columns = critical.columns(mode - 1).items()
        return {self._frame.members[index].nodes: EffectiveLength(*column) for index, column in columns}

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
        return self._analysis.notes

    def to_dict(self) -> dict[str, Any]:
        """What `symstat buckle --json` prints."""
        lowest = self.lowest
        content = {
            "equation": _equation(self._analysis),
            "where": definitions(self.where),
            "factors": self.factors,
            "accuracy": self.accuracy,
            "lowest": None if lowest is None else {"expr": plain(lowest), "latex": latex(lowest)},
            "modes": self.modes,
            "members": [
                {"nodes": nodes, "critical_force": force, "effective_length": length, "ratio": ratio}
                for nodes, (force, length, ratio) in self.effective_lengths().items()
            ],
            "notes": self.notes,
        }
        return json_data(content)

    def to_text(self) -> str:
        """What `symstat buckle` prints."""
        heading = [Heading(self._frame.title)] if self._frame.title else []
        return terminal_text([*heading, *working.summary(self._analysis)])

    def _derivation(self) -> Derivation:
        return working.document(self._analysis)

    def _glance(self) -> list[Step]:
        return working.glance(self._analysis)

    def __repr__(self) -> str:
        factors = self.factors
        found = "equation only" if factors is None else ", ".join(f"{f:.6g}" for f in factors) or "no factor"
        return f"<Buckling of {self._frame.title!r}: {found}>"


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
