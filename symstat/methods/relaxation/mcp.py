"""The modified Cross procedure (A. Stupar, Građevinar): one iteration for a frame that sways.

The joints are locked against rotation and left free to sway. Condensing each storey's sway gives the
stiffnesses, the fixed-end moments and the carry-overs, which now reach every column of the storey.
Unequal heights and hinges need nothing more. As in the paper, a pinned foot is relaxed like any joint.
"""

from __future__ import annotations

from collections.abc import Iterator

from symstat.methods.relaxation import coefficients
from symstat.methods.relaxation.coefficients import name, written
from symstat.methods.relaxation.distribution import distribution
from symstat.methods.relaxation.locked import Locked
from symstat.methods.relaxation.loop import Relaxation
from symstat.methods.relaxation.procedure import Procedure
from symstat.methods.relaxation.relaxed import Relaxed, perform
from symstat.methods.relaxation.storeys import rectangular
from symstat.methods.relaxation.system import End, belongs
from symstat.model.frame import FREE, Frame
from symstat.model.spaces import ROT, Dof
from symstat.results.base import Options, Results
from symstat.working.steps import Heading, Step, equation, text


def solve(frame: Frame, options: Options) -> Relaxed:
    feet = [node for node, support in frame.supports.items() if FREE not in support.stiffness[:ROT]]
    return perform(frame, options, "mcp", Modified, feet)


class Modified(Procedure):
    def __init__(self, locked: Locked, options: Options) -> None:
        self.storeys = rectangular(locked)
        super().__init__(Relaxation(self.storeys.system.freed(self.storeys.system.sways), locked, options))

    def derivation(self, results: Results) -> Iterator[Step]:
        system = self.system
        if storeys := self.storeys.columns:
            yield from (Heading("Free sway"), *coefficients.storey_equations(self.storeys, results))
            yield text("The storeys are never restrained. They follow the rotations of the joints:")
            yield from (equation(name(storey), written(system.forms[storey], system)) for storey in storeys)
        yield from (Heading("Coefficients"), *coefficients.factors(system, results, self._source))
        yield from coefficients.fixed_ends(system, results, "Fixed-end moments with the storeys free to sway")

    def tables(self, brief: bool) -> Iterator[Step]:
        return distribution(self.runs[0], "Distribution with the storeys free to sway")

    def _source(self, joint: Dof, target: End) -> End | None:
        """The joint's own column in the target's storey, if there is just one."""
        storeys = ([end for m in own for end in self.locked.ends(m)] for own in self.storeys.columns.values())
        found = {end for ends in storeys if target in ends for end in ends if belongs(end, joint)}
        return found.pop() if len(found) == 1 else None
