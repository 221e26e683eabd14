"""`Check`: a frame's verification by EN 1993-1-1."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from symstat.api.result import Allowance, Result, budgeted, json_data, terminal_text
from symstat.eurocode import working
from symstat.eurocode.check import NOT_CHECKED, FrameCheck
from symstat.eurocode.combination import FORMS as FORMS
from symstat.eurocode.combination import Combination
from symstat.eurocode.resistance import section_check
from symstat.model.quantity import standard_quantities
from symstat.working.steps import Derivation, Step


@budgeted
class Check(Result):
    """Made by `Model.check`. It is true if it `passed`. Its report has the rules and the diagrams."""

    def __init__(self, verification: FrameCheck, budget: Allowance) -> None:
        self._verification, self._budget = verification, budget

    @property
    def passed(self) -> bool:
        """Whether every check holds under every combination."""
        return self._verification.passed

    @property
    def utilisation(self) -> float | None:
        """The greatest of all checks, or None if the frame is unstable under a combination."""
        return self._verification.utilisation

    @property
    def combinations(self) -> dict[str, dict[str, Any]]:
        """Everything that was found, by combination, as in the JSON output."""
        return {case.name: _plain(case) for case in self._verification.combinations}

    @property
    def not_checked(self) -> list[str]:
        """What the standard asks for beyond this check."""
        return list(NOT_CHECKED)

    @property
    def notes(self) -> list[str]:
        """What must be known about these results."""
        return list(self._verification.notes)

    def to_dict(self) -> dict[str, Any]:
        """What `symstat check --json` prints."""
        names = ("passed", "utilisation", "combinations", "not_checked", "notes")
        return json_data({name: getattr(self, name) for name in names})

    def to_text(self) -> str:
        """What `symstat check` prints."""
        return terminal_text(self._glance())

    def _derivation(self) -> Derivation:
        return working.document(self._verification)

    def _glance(self) -> list[Step]:
        return working.summary(self._verification)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Check of {self._verification.frame.title!r}: {'passes' if self.passed else 'fails'}>"


def _plain(case: Combination) -> dict[str, object]:
    frame, sway = case.start.model.frame, case.sway
    found: dict[str, object] = {
        "passed": case.passed,
        "utilisation": case.utilisation,
        "failure": case.failure or None,
        "alpha_cr": case.start.factor,
        "permitted": case.permitted,
        "amplification": case.amplification,
    }
    if case.failure:
        return found
    overall = case.governing.overall
    derived = ("alpha_h", "alpha_m", "phi", "negligible")
    names = [",".join(member.nodes) for member in frame.members]
    bows = zip(case.bows, case.governing.bows, strict=True)
    return found | {
        "sway": sway and asdict(sway) | {k: getattr(sway, k) for k in derived} | {"direction": overall.sway},
        "bows": {
            ",".join(b.run.nodes): {"curve": b.curve, "e0": b.rise, "direction": sign} for b, sign in bows
        },
        "modes": [
            {
                "mode": shape.mode.number,
                "factor": shape.mode.factor,
                "rule": shape.rule,
                "slope": shape.amplitude,
                "member": None if shape.member is None else names[shape.member],
                "slenderness": shape.slenderness,
                "e0": shape.e0,
                "governs": shape in overall.shapes,
            }
            for shape in case.shapes
        ],
        "analyses": {
            name: {
                "results": {
                    str(quantity): results.value(quantity) for quantity in standard_quantities(frame)
                },
                "sections": {
                    names[k]: asdict(section_check(results, k, case.steel)) for k in case.steel.sections
                },
            }
            for name, results in case.analyses.items()
        },
        "sections": {names[index]: asdict(result) for index, result in sorted(case.sections.items())},
        "members": {names[index]: asdict(result) for index, result in sorted(case.members.items())},
    }
