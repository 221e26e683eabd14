"""`Chart`: a design chart that is ready to be saved."""

from __future__ import annotations

import os
from dataclasses import replace

from symstat.api.request import Request
from symstat.core import limits
from symstat.report.drawing import save
from symstat.studies.charts.drawing import ChartLayout, draw
from symstat.working.steps import figure


@limits.locked_methods
class Chart:
    """Made by `symstat.chart`."""

    def __init__(self, request: Request, layout: ChartLayout, seconds: float | None) -> None:
        self._seconds = seconds
        with limits.budget(self._seconds):
            self._source, subject = request.resolve(layout.axes)
            self._drawing, self._section = draw(subject, layout)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the chart as .pdf, .svg or .png."""
        with limits.budget(self._seconds):
            save(self._drawing, path)

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the derivation, and after it the chart with its formulas, as .tex, .pdf or .html."""
        from symstat.report.writer import check_target, write_report

        check_target(path)
        with limits.budget(self._seconds):
            derivation = self._source.derivation()
            write_report(replace(derivation, steps=(*derivation.steps, *self._section())), path)

    def __repr__(self) -> str:
        return f"<Chart of {self._source.title!r}>"

    def _repr_html_(self) -> str:
        from symstat.report.html import fragment

        return fragment([figure(self._drawing)])
