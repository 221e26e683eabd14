"""The table and the convergence plot of `--method all`."""

from __future__ import annotations

from collections.abc import Iterator

from symstat.methods.comparison import Comparison, Trial
from symstat.methods.relaxation.distribution import decimals
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.model.quantity import unit
from symstat.working.figures import Plot, Series
from symstat.working.steps import Cell, Heading, Step, Table, figure, joined, text

_NOISE = 1e-16


def working(results: Comparison) -> list[Step]:
    return [Heading("The methods side by side"), *summary(results), *_convergence(results)]


def summary(results: Comparison) -> list[Step]:
    trials, frame = results.trials, results.frame
    write = decimals(results.largest)
    rows: list[tuple[Cell, ...]] = [
        (",".join(end), write(exact), *(write(trial.moments[end]) for trial in trials))
        for end, exact in results.moments.items()
    ]
    rows.append(
        ("Difference", "", *(f"{trial.difference:.1e}" if trial.difference else "0" for trial in trials))
    )
    rows += [
        (what.capitalize(), "", *(str(trial.work.get(what, "")) for trial in trials))
        for what in ("runs", "rounds", "releases")
    ]
    caption = "End moments" + (f" in {unit('M', frame)}" if unit("M", frame) else "")
    header = ("End i,j", "exact", *(trial.name for trial in trials))
    steps: list[Step] = [Table(header, tuple(rows), caption, rules=(len(results.moments),))]
    if missing := sorted(frame.symbols - frame.values.keys(), key=str):
        steps.append(text("The table has 1 for ", *joined(missing), "."))
    steps.append(
        text("The difference is the largest from an exact moment. A release frees one joint or storey.")
    )
    return [*steps, *(text(reason) for reason in results.refusals.values())]


def _convergence(results: Comparison) -> Iterator[Step]:
    series = [_series(trial, results) for trial in results.trials if results.largest]
    if drawn := [line for line in series if len(line.points) > 1]:
        plot = Plot(drawn, "Releases, in all runs", "Largest error / largest moment", log_y=True)
        caption = (
            "Convergence, round by round. Where runs are superposed, each is cut off after the same round."
        )
        yield figure(plot, caption=caption)


def _series(trial: Trial, results: Comparison) -> Series:
    if not isinstance(trial.results, Relaxed):
        return Series([])
    ends = [end for end in trial.results.locked.system.ends if end in results.moments]
    points = []
    for releases, state in trial.results.procedure.progress():
        error = max((abs(state.get(end, 0.0) - results.moments[end]) for end in ends), default=0.0)
        points.append((float(releases), max(error / results.largest, _NOISE)))
    return Series(points, trial.name, markers=len(points) < 30)
