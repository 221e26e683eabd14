"""The working of the modified Cross procedure."""

from __future__ import annotations

from functools import partial

from symstat.derivation.hand import coefficients
from symstat.derivation.hand.coefficients import name, written
from symstat.derivation.hand.distribution import completion, distribution, legend, outcome
from symstat.derivation.steps import Heading, Step, equation, text
from symstat.mechanics.structure import Dof
from symstat.methods.mcp import Modified
from symstat.methods.relaxed import Relaxed
from symstat.methods.system import End, belongs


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
