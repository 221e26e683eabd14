"""The working of Simović's direct procedure."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from symstat.core.algebra.rational import Rat
from symstat.core.text.expression import X
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation import cross_working as cross
from symstat.methods.relaxation.coefficients import name, written
from symstat.methods.relaxation.distribution import completion, distribution, legend, outcome
from symstat.methods.relaxation.relaxed import Relaxed
from symstat.methods.relaxation.simovic.direct import Direct
from symstat.methods.relaxation.simovic.strut import HalfFrame
from symstat.methods.relaxation.system import End
from symstat.methods.symmetry import working as symmetry
from symstat.model.frame import FIXED
from symstat.model.spaces import ROT, UY
from symstat.results.base import Results
from symstat.working.steps import Heading, Step, equation, label, text


def by_halves(results: Results, part: str, own: Callable[[Relaxed], list[Step]]) -> list[Step]:
    """The "working" or "summary" of a whole frame, its symmetric half or its antisymmetric half."""
    if not isinstance(results, Relaxed):
        return list(getattr(symmetry, part)(results, lambda half: by_halves(half, part, own)))
    if results.locked.guided:
        return [text("This half does not sway, so Cross's method solves it."), *getattr(cross, part)(results)]
    return own(results)


def working(results: Results) -> list[Step]:
    return by_halves(results, "working", _working)


def summary(results: Results) -> list[Step]:
    return by_halves(results, "summary", _summary)


def _working(results: Relaxed) -> list[Step]:
    procedure = results.procedure
    assert isinstance(procedure, Direct)
    half, system = procedure.half, procedure.run.relaxation.system
    steps = [Heading("The locked half-frame"), *coefficients.locked_frame(results), *statics(half)]
    steps += [Heading("Coefficients"), *_letters(procedure, results)]
    steps += coefficients.factors(system, results, lambda joint, end: half.head)
    steps += coefficients.fixed_ends(system, results, "Fixed-end moments with the joints free to move")
    steps += [
        Heading("Joint equations"),
        text(
            f"Turning joint {half.head.joint} bends every beam, but no other joint acts on the strut. "
            "So the equations that the relaxation solves are not symmetric, unless the strut is upright."
        ),
        *coefficients.joint_equations(procedure.run.relaxation),
    ]
    return [*steps, Heading("Relaxation"), *_summary(results), completion()]


def _summary(results: Relaxed) -> list[Step]:
    table = distribution(results.procedure.runs[0], "Distribution with the joints free to move")
    return [legend(results), *table, outcome(results)]


def statics(half: HalfFrame) -> Iterator[Step]:
    """The equations that stand in for the sways."""
    system = half.system
    yield text(
        "Let the strut turn about its foot, and all that stands on it turn as one body with the beams. "
        "Of the end moments only the strut's do work:"
    )
    yield equation(written(-system.balances[half.strut], system), 0)
    if system.sways[1:]:
        yield text("The shear of each upright column is known:")
        yield from (equation(written(-system.balances[storey], system), 0) for storey in system.sways[1:])


def _letters(procedure: Direct, results: Relaxed) -> Iterator[Step]:
    """The vertical movement, and the paper's coefficients where the members are as it has them."""
    half, system, locked = procedure.half, procedure.run.relaxation.system, results.locked
    joint, zero = (half.head.joint, ROT), locked.field.zero
    effect = system.effect(joint)
    lift = locked.kinematics.motion[half.head.joint, UY].substitute(system.forms).get(joint, zero)
    yield text(
        "When the lowest joint turns by ",
        name(joint),
        ", all joints rise by ",
        label("delta") * name(joint),
        ":",
    )
    yield from coefficients.equations({label("delta"): lift}, results)
    members = [locked.frame.members[m] for m in locked.members]
    if half.foot not in effect or half.head not in effect:
        return
    if any(m.EI.has(X) or m.GAs is not FIXED or m.joints != (FIXED, FIXED) for m in members):
        return

    def k(end: End) -> Rat:
        law = locked.structure.laws[locked.frame.find_member(*end)[0]]
        return 1 / (law.bending * law.length)

    strut, beam = (label("k", *end) for end in (half.head, half.beams[0]))
    letters = {
        label("alpha"): effect[half.head] / k(half.head),
        label("beta"): effect.get(half.beams[0], zero) / k(half.beams[0]),
        label("chi"): effect[half.foot] / effect[half.head],
    }
    yield text(
        *(
            "With k = EI/length, the strut's stiffness is ",
            label("alpha") * strut,
            ", that of the lowest beam ",
        ),
        *(label("beta") * beam, ", and the carry-over to the foot is ", label("chi"), "."),
    )
    if upper := half.beams[1:]:
        letters[label("gamma")] = effect.get(upper[0], zero) / k(upper[0])
        letters[label("eta")] = letters[label("gamma")] / effect[half.head]
        each = label("k", "i", "p")
        yield text(
            *("Each higher beam gains the moment ", label("gamma") * each * name(joint), ", which is "),
            *(label("eta") * each, " times the moment distributed to the strut."),
        )
    # The beam's fixed-end moment for the strut's, as the sway alone calls both up.
    swayed = half.system.effect(half.strut)
    letters |= {label("nu", end.joint): swayed.get(end, zero) / swayed[half.head] for end in half.beams}
    yield text("The sway of the locked frame gives beam i ", label("nu", "i"), " times the strut's moment.")
    yield from coefficients.equations(letters, results)
