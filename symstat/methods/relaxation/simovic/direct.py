"""V. Simović's direct procedure for a symmetric frame on inclined struts (Građevinar 3/1967).

The joints of the half-frame are locked against rotation and left free to move. Releasing the lowest one
lifts all the others, so it carries moments over to every beam.

A whole frame is halved: the symmetric half does not sway and goes to Cross's method.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from symstat.core.algebra.rational import Rat
from symstat.core.text.expression import X
from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.coefficients import name
from symstat.methods.relaxation.cross import Cross
from symstat.methods.relaxation.distribution import distribution
from symstat.methods.relaxation.locked import Locked, Unsuitable
from symstat.methods.relaxation.loop import Relaxation
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Method, check_order, perform
from symstat.methods.relaxation.simovic.checks import check_steps
from symstat.methods.relaxation.simovic.strut import SLIDING_CLAMP, half_frame, outline
from symstat.methods.relaxation.system import End
from symstat.methods.symmetry import solver as symmetry
from symstat.methods.symmetry.axis import NotSymmetric
from symstat.model.frame import FIXED, FREE, Frame
from symstat.model.spaces import ROT, UY
from symstat.results.base import Options, Results
from symstat.working.cells import equations
from symstat.working.steps import Heading, Step, label, sentence, text


def solve(frame: Frame, options: Options) -> Results:
    return half_or_whole(frame, options, "simovic", Direct)


def has_one_foot(frame: Frame) -> bool:
    return sum(FREE not in support.stiffness[:ROT] for support in frame.supports.values()) < 2


def half_or_whole(frame: Frame, options: Options, name: str, method: Method) -> Results:
    """Run a method on a half-frame, or on the antisymmetric half of a frame that has two feet."""

    def on_half(locked: Locked, options: Options) -> Procedure:
        if not locked.guided:
            return method(locked, options)
        outline(locked, SLIDING_CLAMP)
        procedure = Cross(locked, options)
        procedure.preface = [text("This half does not sway, so Cross's method solves it.")]
        return procedure

    def solve_half(half: Frame) -> Results:
        order = tuple(node for node in options.order if node in half.nodes)
        return perform(half, replace(options, order=order), name, on_half)

    check_order(frame, options)
    if has_one_foot(frame):
        return solve_half(frame)
    with suppress(NotSymmetric):
        return symmetry.solve(frame, solve_half)
    try:
        return symmetry.solve(frame.numeric(), solve_half)  # its [values] may make it symmetric
    except NotSymmetric as fault:
        raise Unsuitable(f"it is no half-frame, and {fault.cause.rstrip('.')}").of(name, frame) from None


class Direct(Procedure):
    headings = "The locked half-frame", "Relaxation"

    def __init__(self, locked: Locked, options: Options) -> None:
        self.half = half = half_frame(locked)
        if half.strut not in half.system.equation(half.strut):
            raise Unsuitable("with this lean of the strut its equation does not fix the sway")
        super().__init__(Relaxation(half.system.freed(half.system.sways), locked, options))

    def derivation(self, results: Results) -> Iterator[Step]:
        half, system = self.half, self.system
        yield from (*half.steps(), Heading("Coefficients"), *self._letters(results))
        yield from coefficients.factors(system, results, lambda joint, end: half.head)
        yield from coefficients.fixed_ends(system, results, "Fixed-end moments with the joints free to move")
        yield Heading("Joint equations")
        yield text(
            f"Turning joint {half.head.joint} bends every beam, but no other joint acts on the strut. "
            "So the equations that the relaxation solves are not symmetric, unless the strut is upright."
        )
        yield from coefficients.joint_equations(self.relaxation)

    def tables(self, brief: bool) -> Iterator[Step]:
        return distribution(self.runs[0], "Distribution with the joints free to move")

    def checks(self, results: Results) -> Iterator[Step]:
        return check_steps(self.locked, self.half, self.final, results.frame)

    def _letters(self, results: Results) -> Iterator[Step]:
        """The vertical movement, and the paper's coefficients where the members are as it has them."""
        half, system, locked = self.half, self.system, self.locked
        joint, zero = (half.head.joint, ROT), locked.field.zero
        alpha, beta, gamma, delta, eta, chi = map(label, ("alpha", "beta", "gamma", "delta", "eta", "chi"))
        effect, phi = system.effect(joint), name(joint)
        lift = locked.kinematics.motion[half.head.joint, UY].substitute(system.forms).get(joint, zero)
        yield sentence("When the lowest joint turns by {}, all joints rise by {}:", phi, delta * phi)
        yield from equations({delta: lift}, results)
        members = [locked.frame.members[m] for m in locked.members]
        if half.foot not in effect or half.head not in effect:
            return
        if any(m.EI.has(X) or m.GAs is not FIXED or m.joints != (FIXED, FIXED) for m in members):
            return

        def over_k(end: End) -> Rat:
            law = locked.structure.laws[locked.frame.find_member(*end)[0]]
            return effect.get(end, zero) * law.bending * law.length

        lowest, *upper = half.beams
        letters = {alpha: over_k(half.head), beta: over_k(lowest), chi: effect[half.foot] / effect[half.head]}
        yield sentence(
            "With k = EI/length, the strut's stiffness is {}, that of the lowest beam {}, and the carry-over "
            "to the foot is {}.",
            alpha * label("k", *half.head),
            beta * label("k", *lowest),
            chi,
        )
        if upper:
            letters |= {gamma: over_k(upper[0]), eta: over_k(upper[0]) / effect[half.head]}
            yield sentence(
                "Each higher beam gains the moment {}, which is {} times the moment distributed to the "
                "strut.",
                gamma * label("k", "i", "p") * phi,
                eta * label("k", "i", "p"),
            )
        # The beam's fixed-end moment for the strut's, as the sway alone calls both up.
        swayed, nu = half.system.effect(half.strut), label("nu", "i")
        letters |= {label("nu", end.joint): swayed.get(end, zero) / swayed[half.head] for end in half.beams}
        yield sentence("The sway of the locked frame gives beam i {} times the strut's moment.", nu)
        yield from equations(letters, results)
