"""The table of methods, and running one by name.

A solver module has `solve(frame, options) -> Results`, and one that solves in stages takes a notation too.
Its working is in the same module, or else beside it: `working` for `solver` and for all the relaxations, and
`staged_working` for `staged`. That has `working(results)`, the steps of the method itself, and unless the
method is direct `summary(results)`, the steps that the terminal shows unasked.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import partial
from importlib import import_module
from typing import Literal

from symstat.analysis.linear.exact import FORMS, Exact
from symstat.analysis.linear.staged import StagedState
from symstat.analysis.slack import solver as slack
from symstat.analysis.slack.working import slack_steps
from symstat.core.errors import InputError, MethodError, suggestion
from symstat.core.staging.notation import Notation
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity
from symstat.results.base import Options, Results
from symstat.working.results import difference, with_lengths
from symstat.working.steps import Step

_DISPLACEMENTS, _FORCES = "analysis.linear.staged", "methods.force.staged"  # the two solvers in stages
_MIXED = "methods.symmetry.mixed"  # it halves the frame by itself


@dataclass(frozen=True)
class Method:
    title: str
    solver: str
    options: tuple[str, ...] = ("tolerance", "order")
    staged: str = ""

    @property
    def direct(self) -> bool:
        """Whether it just solves for the displacements, so that floating point may stand in for it."""
        return self.staged == _DISPLACEMENTS

    @property
    def by_hand(self) -> bool:
        """Whether its report compares it with the exact solution."""
        return self.solver.startswith(("methods.force.", "methods.relaxation.", _MIXED))

    @property
    def takes_slack(self) -> bool:
        """Whether it can solve a frame in which bars go slack."""
        return self is SPARSE or bool(self.staged) and self.solver != _MIXED

    @property
    def linear(self) -> bool:
        return not self.solver.startswith("analysis.nonlinear.")


METHODS = {
    "displacement": Method(
        "Displacement method", "analysis.linear.displacement", ("quadrature",), _DISPLACEMENTS
    ),
    "stiffness": Method(
        "Matrix stiffness method", "analysis.linear.stiffness", ("quadrature",), _DISPLACEMENTS
    ),
    "force": Method("Force method", "methods.force.solver", ("quadrature", "redundants"), _FORCES),
    "cross": Method(
        "Cross's method", "methods.relaxation.cross", ("tolerance", "order", "simultaneous", "rotations")
    ),
    "kani": Method("Kani's method", "methods.relaxation.kani"),
    "csonka-werner": Method("Csonka and Werner's method", "methods.relaxation.csonka_werner"),
    "mcp": Method("Modified Cross procedure", "methods.relaxation.mcp"),
    "simovic": Method("Simović's direct procedure", "methods.relaxation.simovic.direct"),
    "simovic-combined": Method("Simović's combined procedure", "methods.relaxation.simovic.combined"),
    "simovic-restrained": Method(
        "Simović's route through the restrained frame", "methods.relaxation.simovic.restrained"
    ),
    "simovic-mixed": Method("Simović's mixed method", _MIXED, ("quadrature",), _FORCES),
    "all": Method("The methods compared", "methods.comparison"),
    "second-order": Method(
        "Second-order analysis", "analysis.nonlinear.spatial.solver", ("tolerance", "axial")
    ),
    "large-displacement": Method(
        "Large-displacement analysis", "analysis.nonlinear.large_displacement", ("tolerance", "steps")
    ),
}
SPARSE = Method("Matrix stiffness method in floating point", "analysis.linear.sparse.solver", ())


@dataclass(frozen=True)
class Choice:
    """A method, under the `name` that its user gave it, and how it is to be used."""

    name: str
    method: Method
    options: Options = Options()
    form: str | None = None
    halved: bool = False  # by symmetry

    def solve(self, frame: Frame) -> Results:
        """The results, with those bars slack that the numbers make so."""
        if self.halved:
            slack.refuse(frame, "symmetry", "Leave it out")
        if self.method.linear and not self.method.takes_slack:
            slack.refuse(frame, f"the method '{self.name}'", "Use --method displacement, stiffness or force")
        return slack.solve(frame, self._solve) if self.method.linear else self._solve(frame)

    def _solve(self, frame: Frame) -> Results:
        """The results, in stages where the method has them and one fraction would be too big."""
        by_method = partial(import_module(f"symstat.{self.method.solver}").solve, options=self.options)
        solve = partial(by_method, frame)
        if self.halved:
            from symstat.methods.symmetry import solver as symmetry

            solve = partial(symmetry.solve, frame, by_method)
        if not self.method.staged:
            return solve()

        def in_stages(module: str, notation: Notation) -> StagedState:
            return import_module(f"symstat.{module}").solve(frame, self.options, notation)

        by_forces = partial(in_stages, _FORCES) if self.method.direct else None
        numeric = frame.numeric() if self.options.quadrature else frame
        staged = partial(in_stages, self.method.staged)
        by_halves = self.halved or self.method.solver == _MIXED
        return Exact(numeric, solve, staged, self.form, by_halves, by_forces)

    def steps(
        self, results: Results, part: Literal["working", "summary"], asked: Sequence[Quantity] = ()
    ) -> list[Step]:
        """That part of the method's working. The force method's goes into what was `asked` for."""
        if isinstance(results, slack.SlackResults):
            at_nodes = [quantity for quantity in asked if len(quantity.nodes) == 1]  # a slack bar is gone
            return slack_steps(results, self.steps(results.linear, part, at_nodes), part == "working")
        if part == "summary" and self.method.direct and not self.halved:
            return []
        more = [asked] if part == "working" and self.method is METHODS["force"] and not self.halved else []
        if isinstance(results.worked, StagedState):
            return _builder(self.method.staged, part)(results.worked, *more)
        build = _builder(self.method.solver, part)
        if self.halved:
            build = partial(_builder("methods.symmetry.solver", part), inner=build)
        return with_lengths(build(results.worked, *more), results.notation)

    def difference(self, results: Results) -> list[Step]:
        """How a hand method's results differ from the exact solution."""
        if not self.method.by_hand:
            return []
        exact = choose("displacement", Options(self.options.quadrature))
        return difference(results, exact.solve(results.frame if results.exact else results.frame.numeric()))


def _builder(solver: str, part: str) -> Callable[..., list[Step]]:
    """The function that writes that part of a solver's working. Without one there are no steps."""
    module = import_module(f"symstat.{solver}")
    if solver.startswith("methods.relaxation."):
        module = import_module("symstat.methods.relaxation.working")
    elif "working" not in vars(module):
        beside = solver.removesuffix("solver") if solver.endswith(".solver") else f"{solver}_"
        module = import_module(f"symstat.{beside}working")
    return vars(module).get(part, lambda results: [])


def choose(name: str, options: Options, form: str | None = None, halved: bool = False) -> Choice:
    """The method of that name, once it is known to take the options."""
    key = name.strip().casefold()
    if key not in METHODS:
        raise InputError(f"There is no method '{name}'. {suggestion(name, METHODS)}")
    method = METHODS[key]
    for option in fields(Options):
        if getattr(options, option.name) != option.default and option.name not in (*method.options, "exact"):
            takers = ", ".join(other for other in METHODS if option.name in METHODS[other].options)
            raise InputError(f"The {key} method has no option '{option.name}'. It belongs to: {takers}.")
    if options.tolerance is not None and not 0 < options.tolerance < float("inf"):
        raise InputError(f"The tolerance must be a positive number, not {options.tolerance}.")
    if form is not None and form not in FORMS:
        raise InputError(f"There is no form '{form}'. {suggestion(form, FORMS)}")
    if form is not None and not method.staged:
        takers = ", ".join(other for other in METHODS if METHODS[other].staged)
        raise InputError(f"The {key} method has no option 'form'. It belongs to: {takers}.")
    if halved and not method.linear:
        raise MethodError(
            f"{method.title} cannot use symmetry, since it cannot add up the halves. Leave it out."
        )
    return Choice(name, method, options, form, halved and method.solver != _MIXED)
