"""The members of a frame of numbers, and their loads, as arrays.

Prismatic members under point and linear loads go through the kernels. Any other member
(a haunch, a load given in x or on the very end, a faulty one) is derived on its own by the exact
`Structure`, which also words the refusal of bad input.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable
from functools import cached_property
from itertools import chain
from operator import attrgetter

import numpy as np

from symstat.assembly import freedoms
from symstat.assembly.alone import Alone
from symstat.assembly.arrays.loads import array_actions
from symstat.assembly.messages import reversed_loads
from symstat.core.errors import InputError, listing
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array, reals
from symstat.elements import batched as kernels
from symstat.elements.batched import FLEXIBILITIES
from symstat.model.frame import Frame
from symstat.model.loads import EFFECTS, FORCES
from symstat.model.members import SLIDES
from symstat.model.quantity import Quantity
from symstat.model.spaces import Axis


def require_numbers(frame: Frame) -> None:
    if frame.symbols:
        raise InputError(f"Floating point needs a number for {listing(sorted(frame.symbols, key=str))}.")


class Members:
    """Row m of each array belongs to member m; its columns run over the three basic forces.

    The basic forces are `stiffness` (d - `initial`) for deformations d, plus those of the `constraints`,
    whose rows keep d - `initial` at zero. `carried` is False for a moment that a hinge releases.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame, count = frame, len(frame.members)
        self.numbers = {name: number for number, name in enumerate(frame.nodes)}
        self.points = reals([x for point in frame.nodes.values() for x in point]).reshape(-1, 2)
        ends = chain.from_iterable(map(attrgetter("i", "j"), frame.members))
        self.ends = np.fromiter(map(self.numbers.__getitem__, ends), int, 2 * count).reshape(-1, 2)
        chords = self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]
        self.length = np.hypot(*chords.T)
        self.axes = Axis(self.length, *(chords.T / self.length))
        self.loads = freedoms.loads_of(frame)
        self.slides = [
            (index, end, SLIDES.index(slide))
            for index, member in enumerate(frame.members)
            if member.slides != ((), ()) and freedoms.own_dofs(member)
            for end in (0, 1)
            for slide in member.slides[end]
        ]
        """For each freedom of a sliding end: its member, that end, and the local axis that it slides on."""
        self.notes: list[str] = []
        self.infinite: list[Quantity] = []
        self._special = self.length == 0
        self._matrices = np.zeros((count, 18))
        self.stiffness, self.constraints = np.moveaxis(self._matrices.reshape(count, 2, 3, 3), 1, 0)
        self._effects = np.zeros((count, 6))
        self.initial, self.end_forces = self._effects[:, :3], self._effects[:, 3:]
        """The deformations of the loaded basic member; and its N and V at i, and V at j."""
        self.end_loads = np.zeros((count, 2, 3))
        """Loads at the very ends, which act on the nodes."""
        self._flexibility = self._sections()
        self.carried = np.column_stack([np.ones(count, bool), ~np.isinf(self._flexibility[:, 3:])])
        self._actions = list(array_actions(self.loads.on_members, frame.members, self.axes))
        self._effects += self._load_effects(self._flexibility[:, :3], EFFECTS)
        self._special |= np.isnan(self._effects).any(axis=1)
        self._twins: dict[int, Array] = {}
        if self._special.any():
            require_numbers(frame)
            self._derive_special()
        self.notes += reversed_loads(frame)

    @cached_property
    def alone(self) -> Alone:
        return Alone(self.frame, quadrature=True)

    def twins(self) -> tuple[Array, Array]:
        """The flexibility and the initial deformations with unit EA and EI, and without imposed strains."""
        flexibility = kernels.twin_kernel()({"L": self.length}).reshape(-1, 3, 3)
        unit = np.broadcast_to([1.0, 1.0, 0.0], (len(self.length), 3))
        initial = self._load_effects(unit, FORCES)[:, :3]
        for index, deformations in self._twins.items():
            initial[index] = deformations
        return flexibility, initial

    def _sections(self) -> Array:
        """Fill in the stiffness. Returns each member's `FLEXIBILITIES`."""
        members = self.frame.members
        columns = [list(map(attrgetter(key), members)) for key in ("EI", "EA", "GAs")]
        columns += [[member.joints[end] for member in members] for end in (0, 1)]
        flexibility = 1 / np.column_stack([reals(column) for column in columns])
        self._special |= ~(flexibility >= 0).all(axis=1) | np.isinf(flexibility[:, :3]).any(axis=1)
        kinds = np.where(np.isinf(flexibility), 2, flexibility > 0)  # rigid, flexible or hinged
        codes = kinds @ 3 ** np.arange(5)
        for code in np.unique(codes[~self._special]):
            chosen = np.flatnonzero((codes == code) & ~self._special)
            kind = tuple(None if k == 2 else bool(k) for k in kinds[chosen[0]])
            values = dict(zip(FLEXIBILITIES, flexibility[chosen].T, strict=True), L=self.length[chosen])
            self._matrices[chosen] = kernels.stiffness_kernel(kind)(values)
        return flexibility

    def _load_effects(self, flexibility: Array, effects: Collection[str]) -> Array:
        total = np.zeros((len(self.length), 6))
        for members, action in self._actions:
            if action.effect in effects:
                np.add.at(
                    total, members, kernels.load_effects(action, self.length[members], flexibility[members])
                )
        return total

    def _derive_special(self) -> None:
        """Members that are alike, loads included, are derived once."""
        derived: dict[Hashable, list[Array]] = {}
        for index in np.flatnonzero(self._special).tolist():
            checkpoint(f"deriving member {index + 1} of {len(self.length)}")
            key = self.alone.key(index)
            if key not in derived:
                derived[key] = self._derive(index)
            self._matrices[index], self._effects[index], self._twins[index], on_nodes = derived[key]
            self.end_loads[index] = on_nodes.reshape(2, 3)

    def _derive(self, index: int) -> list[Array]:
        structure = self.alone.structure(index)
        (law,) = structure.laws
        parts = [
            kernels.stiffness_entries(law),
            kernels.load_entries(law),
            law.twin().loaded.deformation,
            self.alone.on_nodes(index, structure),
        ]
        self.notes += structure.notes
        self.infinite += structure.infinite
        return [np.array([float(entry.expr().evalf(20)) for entry in part]) for part in parts]
