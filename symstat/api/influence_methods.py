"""The methods by which an influence line can be worked. Each is checked against the exact line."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from symstat.analysis.influence import working as shown
from symstat.analysis.influence.cause import under_cause
from symstat.analysis.influence.static import StaticMethod
from symstat.analysis.influence.study import Study
from symstat.api.methods import METHODS, choose
from symstat.core.errors import InputError, suggestion
from symstat.results.base import Options, Results
from symstat.working.layout import Values
from symstat.working.results import difference
from symstat.working.steps import Step

_BY_HAND = ("force", "cross", "kani", "csonka-werner", "mcp")
NAMES = ("displacement", "static", *_BY_HAND)


class LineMethod:
    """The line of a study, worked by the method of that `name`."""

    def __init__(self, study: Study, name: str, options: Options) -> None:
        self.study, self.name = study, name.strip().casefold()
        if self.name not in NAMES:
            raise InputError(f"An influence line has no method '{name}'. {suggestion(name, NAMES)}")
        for option in ("tolerance", "order", "redundants"):
            takers = [other for other in _BY_HAND if option in METHODS[other].options]
            if getattr(options, option) not in (None, ()) and self.name not in takers:
                belongs = f"It belongs to: {', '.join(takers)}."
                raise InputError(f"The {self.name} method has no option '{option}'. {belongs}")
        self._static = StaticMethod(study) if self.name == "static" else None
        self._results: Results | None = None
        if self.name in _BY_HAND:
            study.frame.require_plain(f"An influence line by the {self.name} method")
            self._choice = choose(
                self.name, replace(options, quadrature=study.quadrature and self.name == "force")
            )
            self._results = self._choice.solve(under_cause(study.line.release))

    def summary(self) -> list[Step]:
        """What the terminal shows unasked."""
        if self._static:
            return list(self._static.steps(brief=True))
        if self._results is None:
            return []
        opening = shown.principle(self.study, self._title)
        return [*opening, *self._choice.steps(self._results, "summary"), *self._difference(self._results)]

    def working(self, values: Values | None = None) -> Iterator[Step]:
        """With `values`, the movement is drawn too."""
        if self._static:
            yield from self._static.steps(brief=False)
            return
        if self._results is None:
            yield from shown.principle(self.study, "The displacement method")
            yield from shown.displacement_steps(self.study.line.release.solution)
        else:
            yield from shown.principle(self.study, self._title)
            yield from self._choice.steps(self._results, "working")
            yield from self._difference(self._results)
        yield from shown.movement(self.study, values)

    @property
    def _title(self) -> str:
        """The method's name at the head of a sentence."""
        title = self._choice.method.title
        return title if "'s " in title else f"The {title[0].lower()}{title[1:]}"

    def _difference(self, results: Results) -> list[Step]:
        return difference(results, self.study.line.release.solution)
