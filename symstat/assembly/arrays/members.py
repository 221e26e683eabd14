"""The members of a frame of numbers, and their loads, as arrays.

Prismatic members under point and linear loads go through the kernels. Any other member
(a haunch, a load given in x or on the very end, a faulty one) is derived on its own by the exact
`Structure`, which also words the refusal of bad input.
"""

from __future__ import annotations

from collections.abc import Collection, Hashable, Sequence
from functools import cached_property
from itertools import chain, product
from operator import attrgetter

import numpy as np

from symstat.assembly import freedoms
from symstat.assembly.alone import Alone
from symstat.assembly.arrays.loads import array_actions
from symstat.assembly.messages import on_model
from symstat.core.algebra.rational import Rat
from symstat.core.errors import InputError, MethodError, listing
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array, reals
from symstat.elements import batched as kernels
from symstat.elements.batched import FLEXIBILITIES
from symstat.model.frame import Frame
from symstat.model.loads import EFFECTS, FORCES, LATERAL, plane_of
from symstat.model.quantity import Quantity
from symstat.model.spaces import Axis, Triad, cross


def require_numbers(frame: Frame) -> None:
    if frame.symbols:
        raise InputError(f"Floating point needs a number for {listing(sorted(frame.symbols, key=str))}.")


class Members:
    """A row of each array belongs to one plane of one member: first all their first planes, then in space
    all their second. Its columns run over the three basic forces.

    The basic forces are `stiffness` (d - `initial`) for deformations d, plus those of the `constraints`,
    whose rows keep d - `initial` at zero. `carried` is False for a moment that a hinge releases.
    """

    def __init__(self, frame: Frame) -> None:
        self.frame, count, size = frame, len(frame.members), len(frame.space.freedoms)
        self.planes = size // 3
        self.numbers = {name: number for number, name in enumerate(frame.nodes)}
        self.points = reals([x for point in frame.nodes.values() for x in point]).reshape(
            len(frame.nodes), -1
        )
        nodes = chain.from_iterable(map(attrgetter("i", "j"), frame.members))
        ends = np.fromiter(map(self.numbers.__getitem__, nodes), int, 2 * count).reshape(-1, 2)
        axes = self._axes((self.points[ends[:, 1]] - self.points[ends[:, 0]]).T)
        self.ends, self.length = np.tile(ends, (self.planes, 1)), np.tile(axes.length, self.planes)
        self.directions = _directions(axes, size)
        """By row: along it, across it and turning, each as a vector with a part for each freedom."""
        self.loads = freedoms.loads_of(frame)
        unusual = frame.unusual
        self.slides = [
            (index + plane * count, end, along, dof[1])
            for index, member in unusual
            for end, plane in product((0, 1), member.planes)
            for along, dof in enumerate(member.own(end, plane))
            if dof in freedoms.own_dofs(member)
        ]
        """For each freedom of a sliding end: its row, that end, its one of `directions`, and its number."""
        self.notes: list[str] = []
        self.infinite: list[Quantity] = []
        self._matrices = np.zeros((len(self.length), 18))
        self.stiffness, self.constraints = np.moveaxis(self._matrices.reshape(-1, 2, 3, 3), 1, 0)
        self._effects = np.zeros((len(self.length), 6))
        self.initial, self.end_forces = self._effects[:, :3], self._effects[:, 3:]
        """The deformations of the loaded basic member; and its N and V at i, and V at j."""
        self.end_loads = np.zeros((len(self.length), 2, size))
        """Loads at the very ends, which act on the nodes."""
        self._special: Array = np.asarray(np.isnan(self.directions).any(axis=(1, 2)))
        self._flexibility = self._sections()
        self.carried = np.column_stack([np.ones(len(self.length), bool), ~np.isinf(self._flexibility[:, 3:])])
        self._actions = list(array_actions(self.loads.on_members, frame.members, axes))
        self._effects += self._load_effects(self._flexibility[:, :3], EFFECTS + LATERAL)
        self._special |= np.isnan(self._effects).any(axis=1)
        for index, member in unusual:
            if member.foundation is not None:
                cause = f"floating point cannot take the bed of member {member.name}"
                raise member.place.error(cause, MethodError, "Use --exact")
            self._special[index] |= bool(
                member.bend or member.only or member.spins and self.end_forces[index + count, 0]
            )
        self._twins: dict[int, Array] = {}
        if self._special.any():
            require_numbers(frame)
            self._derive_special()
        spinning = [index + count for index, member in unusual if member.spins]
        self.carried[spinning, 0], self.stiffness[spinning, 0] = False, 0
        self.constraints[spinning] *= self.constraints[spinning][..., :1] == 0
        self.notes += on_model(frame)

    def _axes(self, chords: Array) -> Axis[Array] | Triad[Array]:
        """As `Geometry` has them, but for a curved member's, which are set when it is derived."""
        length = np.sqrt((chords * chords).sum(axis=0))
        x = chords / length
        if self.planes == 1:
            return Axis(length, *x)
        upright = (x[0] == 0) & (x[2] == 0)
        up = np.where(
            upright, [-x[1], 0 * length, 0 * length], [0 * length, np.where(x[0] < 0, -1, 1), 0 * length]
        )
        for index, member in enumerate(self.frame.members):
            if member.lateral and member.lateral.up:
                up[:, index] = reals(member.lateral.up)
        z = np.array(cross(list(x), list(up)))
        size = np.sqrt((z * z).sum(axis=0))
        z /= np.where(size > 1e-12 * abs(up).max(axis=0), size, np.nan)
        return Triad(length, list(x), cross(list(z), list(x)), list(z))

    @cached_property
    def alone(self) -> Alone:
        return Alone(self.frame, quadrature=True)

    def twins(self) -> tuple[Array, Array]:
        """The flexibility and the initial deformations with unit EA and EI, and without imposed strains."""
        flexibility = kernels.twin_kernel()({"L": self.length}).reshape(-1, 3, 3)
        unit = np.broadcast_to([1.0, 1.0, 0.0], (len(self.length), 3))
        initial = self._load_effects(unit, FORCES + LATERAL)[:, :3]
        for index, deformations in self._twins.items():
            initial[index] = deformations
        return flexibility, initial

    def _sections(self) -> Array:
        """Fill in the stiffness. Returns each member's `FLEXIBILITIES`."""
        members = self.frame.members
        columns = [list(map(attrgetter(key), members)) for key in ("EI", "EA", "GAs")]
        columns += [[member.joints[end] for member in members] for end in (0, 1)]
        flexibility = 1 / np.column_stack([reals(column) for column in columns])
        if self.planes > 1:
            second = (list(map(attrgetter(key), members)) for key in ("lateral.EI", "lateral.GJ"))
            flexibility = np.tile(flexibility, (2, 1))
            flexibility[len(members) :, :2] = 1 / np.column_stack([reals(column) for column in second])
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
                plane, effect = plane_of(action.effect)
                rows = members + plane * len(self.frame.members)
                found = kernels.load_effects(
                    action._replace(effect=effect), self.length[rows], flexibility[rows]
                )
                np.add.at(total, rows, found)
        return total

    def _derive_special(self) -> None:
        """Members that are alike, loads included, are derived once."""
        derived: dict[Hashable, list[Array]] = {}
        count = len(self.frame.members)
        for index in np.flatnonzero(self._special.reshape(-1, count).any(axis=0)).tolist():
            checkpoint(f"deriving member {index + 1} of {count}")
            key, rows = self.alone.key(index), range(index, len(self.length), count)
            if key not in derived:
                derived[key] = self._derive(index)
            self._matrices[rows], self._effects[rows], twins, directions, on_nodes = derived[key]
            self._twins |= zip(rows, twins, strict=True)
            self.directions[rows] = directions.T.reshape(self.planes, 3, -1)
            self.end_loads[index] = on_nodes.reshape(2, -1)

    def _derive(self, index: int) -> list[Array]:
        structure = self.alone.structure(index)
        laws, freedoms = structure.laws + structure.lateral, self.frame.space.freedoms
        parts: list[Sequence[Sequence[Rat]]] = [
            [kernels.stiffness_entries(law) for law in laws],
            [kernels.load_entries(law) for law in laws],
            [law.twin().loaded.deformation if law.constraints else law.loaded.deformation for law in laws],
            [structure.chords[0].local([structure.field(int(k == n)) for k in freedoms]) for n in freedoms],
            [self.alone.on_nodes(index, structure)],
        ]
        self.notes += structure.notes
        self.infinite += structure.infinite
        return [
            np.array([[float(entry.expr().evalf(20)) for entry in row] for row in part]) for part in parts
        ]


def _directions(axes: Axis[Array] | Triad[Array], size: int) -> Array:
    directions = np.empty((size, size, len(axes.length)))
    for number, part in enumerate(axes.local(list(np.eye(size)[:, :, None]))):
        directions[number] = part
    return np.concatenate(np.moveaxis(directions.reshape(-1, 3, size, len(axes.length)), 3, 1))
