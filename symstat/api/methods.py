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

from symstat.algebra.notation import Notation
from symstat.errors import InputError, suggestion
from symstat.mechanics.exact import FORMS, Exact
from symstat.mechanics.results import Options, Results
from symstat.mechanics.staged import StagedState
from symstat.model.frame import Frame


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
            from symstat.methods import symmetry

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
        return not self.solver.startswith("stability.")

    @property
    def builder(self) -> ModuleType:
        return import_module(f"symstat.derivation.{self.working}")


_RELAXED = ("tolerance", "order")
METHODS = {
    "displacement": Method(
        "Displacement method",
        "mechanics.displacement",
        "displacement",
        ("quadrature",),
        False,
        "mechanics.staged",
    ),
    "stiffness": Method(
        "Matrix stiffness method",
        "mechanics.stiffness",
        "stiffness",
        ("quadrature",),
        False,
        "mechanics.staged",
    ),
    "force": Method(
        "Force method",
        "methods.force",
        "hand.force",
        ("quadrature", "redundants"),
        staged="methods.force_staged",
    ),
    "cross": Method(
        "Cross's method", "methods.cross", "hand.cross", (*_RELAXED, "simultaneous", "rotations")
    ),
    "kani": Method("Kani's method", "methods.kani", "hand.kani", _RELAXED),
    "csonka-werner": Method(
        "Csonka and Werner's method", "methods.csonka_werner", "hand.csonka_werner", _RELAXED
    ),
    "mcp": Method("Modified Cross procedure", "methods.mcp", "hand.mcp", _RELAXED),
    "simovic": Method("Simović's direct procedure", "methods.simovic", "hand.simovic", _RELAXED),
    "simovic-combined": Method(
        "Simović's combined procedure", "methods.simovic_combined", "hand.simovic_combined", _RELAXED
    ),
    "all": Method("The methods compared", "methods.comparison", "hand.comparison", _RELAXED, False),
    "second-order": Method(
        "Second-order analysis", "stability.second_order", "second_order", ("tolerance",), False
    ),
    "large-displacement": Method(
        "Large-displacement analysis",
        "stability.large_displacement",
        "large_displacement",
        ("tolerance", "steps"),
        False,
    ),
}
SPARSE = Method("Matrix stiffness method in floating point", "mechanics.sparse", "sparse", by_hand=False)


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
