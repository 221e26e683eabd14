"""The table of methods, and running one by name.

A solver module has `solve(frame, options) -> Results`. A working module has `working(results)`, the steps
of the method itself, and may have `summary(results)`, the steps that the terminal shows unasked.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import Any

from symstat.analysis.linear.exact import FORMS, Exact
from symstat.analysis.linear.staged import StagedState
from symstat.core.errors import InputError, suggestion
from symstat.core.staging.notation import Notation
from symstat.model.frame import Frame
from symstat.results.base import Options, Results


@dataclass(frozen=True)
class Method:
    title: str
    solver: str
    working: str
    options: tuple[str, ...] = ()
    by_hand: bool = True  # its report compares it with the exact solution
    staged: str = ""  # the module that solves in stages, with `solve(frame, options, notation)`

    def solve(self, frame: Frame, options: Options) -> Results:
        results: Results = import_module(f"symstat.{self.solver}").solve(frame, options)
        return results

    def solve_in_form(
        self, frame: Frame, options: Options, form: str | None = None, halved: bool = False
    ) -> Results:
        """As `solve`, but in stages where one fraction would be too big. `halved` uses symmetry."""

        def solve() -> Any:
            if not halved:
                return self.solve(frame, options)
            from symstat.methods.symmetry import solver as symmetry

            return symmetry.solve(frame, lambda half: self.solve(half, options))

        if not self.staged:
            return solve()

        def in_stages(module: str, notation: Notation) -> StagedState:
            state: StagedState = import_module(f"symstat.{module}").solve(frame, options, notation)
            return state

        other = METHODS["force"].staged
        by_forces = partial(in_stages, other) if self.staged != other else None
        numeric = frame.numeric() if options.quadrature else frame
        return Exact(numeric, solve, partial(in_stages, self.staged), form, halved, by_forces)

    @property
    def linear(self) -> bool:
        return not self.solver.startswith("analysis.nonlinear.")

    @property
    def builder(self) -> ModuleType:
        return import_module(f"symstat.{self.working}")


_RELAXED = ("tolerance", "order")
METHODS = {
    "displacement": Method(
        "Displacement method",
        "analysis.linear.displacement",
        "analysis.linear.displacement_working",
        ("quadrature",),
        False,
        "analysis.linear.staged",
    ),
    "stiffness": Method(
        "Matrix stiffness method",
        "analysis.linear.stiffness",
        "analysis.linear.stiffness_working",
        ("quadrature",),
        False,
        "analysis.linear.staged",
    ),
    "force": Method(
        "Force method",
        "methods.force.solver",
        "methods.force.working",
        ("quadrature", "redundants"),
        staged="methods.force.staged",
    ),
    "cross": Method(
        "Cross's method",
        "methods.relaxation.cross",
        "methods.relaxation.cross_working",
        (*_RELAXED, "simultaneous", "rotations"),
    ),
    "kani": Method("Kani's method", "methods.relaxation.kani", "methods.relaxation.kani_working", _RELAXED),
    "csonka-werner": Method(
        "Csonka and Werner's method",
        "methods.relaxation.csonka_werner.solver",
        "methods.relaxation.csonka_werner.working",
        _RELAXED,
    ),
    "mcp": Method(
        "Modified Cross procedure", "methods.relaxation.mcp", "methods.relaxation.mcp_working", _RELAXED
    ),
    "simovic": Method(
        "Simović's direct procedure",
        "methods.relaxation.simovic.direct",
        "methods.relaxation.simovic.direct_working",
        _RELAXED,
    ),
    "simovic-combined": Method(
        "Simović's combined procedure",
        "methods.relaxation.simovic.combined",
        "methods.relaxation.simovic.combined_working",
        _RELAXED,
    ),
    "all": Method(
        "The methods compared", "methods.comparison", "methods.comparison_working", _RELAXED, False
    ),
    "second-order": Method(
        "Second-order analysis",
        "analysis.nonlinear.second_order",
        "analysis.nonlinear.second_order_working",
        ("tolerance",),
        False,
    ),
    "large-displacement": Method(
        "Large-displacement analysis",
        "analysis.nonlinear.large_displacement",
        "analysis.nonlinear.large_displacement_working",
        ("tolerance", "steps"),
        False,
    ),
}
SPARSE = Method(
    "Matrix stiffness method in floating point",
    "analysis.linear.sparse.solver",
    "analysis.linear.sparse.working",
    by_hand=False,
)


def choose(name: str, options: Options, form: str | None) -> Method:
    """The method of that name, once it is known to take the options."""
    key = name.strip().casefold()
    if key not in METHODS:
        raise InputError(f"There is no method '{name}'. {suggestion(name, METHODS)}")
    method = METHODS[key]
    for option in fields(Options):
        if getattr(options, option.name) != option.default and option.name not in method.options:
            takers = ", ".join(other for other in METHODS if option.name in METHODS[other].options)
            raise InputError(f"The {key} method has no option '{option.name}'. It belongs to: {takers}.")
    if options.tolerance is not None and not 0 < options.tolerance < float("inf"):
        raise InputError(f"The tolerance must be a positive number, not {options.tolerance}.")
    if form is not None and form not in FORMS:
        raise InputError(f"There is no form '{form}'. {suggestion(form, FORMS)}")
    if form is not None and not method.staged:
        takers = ", ".join(other for other in METHODS if METHODS[other].staged)
        raise InputError(f"The {key} method has no option 'form'. It belongs to: {takers}.")
    return method
