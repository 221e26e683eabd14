"""The working of the modified Cross procedure."""

from __future__ import annotations

from functools import partial

from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.coefficients import name, written
from symstat.methods.relaxation.distribution import completion, distribution, legend, outcome
from symstat.methods.relaxation.mcp import Modified
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.system import End, belongs
from symstat.model.spaces import Dof
from symstat.working.steps import Heading, Step, equation, text


def working(results: Relaxed) -> list[Step]:
    procedure = results.procedure
    assert isinstance(procedure, Modified)
    storeys, system = procedure.storeys, procedure.run.relaxation.system
    steps = [Heading("The locked frame"), *coefficients.locked_frame(results)]
    if storeys.columns:
        steps += [Heading("Free sway"), *coefficients.storey_equations(storeys, results)]
        steps.append(text("The storeys are never restrained. They follow the rotations of the joints:"))
        steps += [equation(name(storey), written(system.forms[storey], system)) for storey in storeys.columns]
    steps += [Heading("Coefficients"), *coefficients.factors(system, results, partial(_source, results))]
    steps += coefficients.fixed_ends(system, results, "Fixed-end moments with the storeys free to sway")
    return [*steps, Heading("Relaxation"), *summary(results), completion()]


def summary(results: Relaxed) -> list[Step]:
    table = distribution(results.procedure.runs[0], "Distribution with the storeys free to sway")
    return [legend(results), *table, outcome(results)]


def _source(results: Relaxed, joint: Dof, target: End) -> End | None:
    """The joint's own column in the target's storey, if there is just one."""
    assert isinstance(results.procedure, Modified)
    storeys = [
        [end for m in columns for end in results.locked.ends(m)]
        for columns in results.procedure.storeys.columns.values()
    ]
    own = {end for ends in storeys if target in ends for end in ends if belongs(end, joint)}
    return own.pop() if len(own) == 1 else None
