"""`Check`: a frame's verification by EN 1993-1-1."""

from __future__ import annotations

import os
from dataclasses import asdict
from typing import Any

from symstat.core import limits
from symstat.eurocode.check import NOT_CHECKED, Verification
from symstat.eurocode.combination import Combination
from symstat.eurocode.resistance import section_check
from symstat.model.quantity import standard_quantities


@limits.locked_methods
class Check:
    """Made by `Model.check`. It is true if it `passed`."""

    def __init__(self, verification: Verification, budget: tuple[float | None, float | None]) -> None:
        self._verification, self._limits = verification, budget

    @property
    def passed(self) -> bool:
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
        return list(NOT_CHECKED)

    @property
    def notes(self) -> list[str]:
        return list(self._verification.notes)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the check, with its rules and diagrams, as .tex, .pdf or .html."""
        from symstat.eurocode.working import document
        from symstat.report.writer import check_target, write_report

        check_target(path)
        with limits.budget(*self._limits):
            derivation = document(self._verification)
        write_report(derivation, path)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return f"<Check of {self._verification.frame.title!r}: {'passes' if self.passed else 'fails'}>"

    def _repr_html_(self) -> str:
        from symstat.eurocode.working import summary
        from symstat.report.html import fragment

        return fragment(summary(self._verification))


def _plain(case: Combination) -> dict[str, Any]:
    frame, sway = case.start.model.frame, case.sway
    found = {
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
