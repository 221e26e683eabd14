"""The members of a frame of numbers, and their loads, as arrays.

Prismatic members under point, linear and temperature loads go through the kernels. Any other member
(a haunch, a load given in x or on the very end, a faulty one) is derived on its own by the exact
`Structure`, which also words the refusal of bad input.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from symstat.assembly.alone import Alone
from symstat.assembly.arrays.loads import READERS
from symstat.assembly.messages import reversed_loads
from symstat.assembly.sizing import only_numbers
from symstat.core.errors import InputError, listing
from symstat.core.limits import checkpoint
from symstat.core.numerics.arrays import Array, reals
from symstat.elements import batched as kernels
from symstat.elements.batched import FLEXIBILITIES, LOAD_PARAMETERS
from symstat.model.frame import Frame
from symstat.model.quantity import Quantity


def require_numbers(frame: Frame) -> None:
    if not only_numbers(frame):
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
        self.ends = np.array([self.numbers[node] for m in frame.members for node in (m.i, m.j)]).reshape(
            -1, 2
        )
        chords = self.points[self.ends[:, 1]] - self.points[self.ends[:, 0]]
        self.length = np.hypot(*chords.T)
        self.cos, self.sin = chords.T / self.length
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
        self._load_rows = self._read_loads()
        self._effects += self._load_effects(self._flexibility[:, :3], LOAD_PARAMETERS)
        self._twins: dict[int, Array] = {}
        if self._special.any():
            require_numbers(frame)
            self._derive_special()
        self.notes += reversed_loads(frame)

    @cached_property
    def alone(self) -> Alone:
        return Alone(self.frame, quadrature=True)

    def twins(self) -> tuple[Array, Array]:
        """The flexibility and the initial deformations with unit EA and EI, and without temperature."""
        flexibility = kernels.twin_kernel()({"L": self.length}).reshape(-1, 3, 3)
        unit = np.broadcast_to([1.0, 1.0, 0.0], (len(self.length), 3))
        initial = self._load_effects(unit, ("point", "spread"))[:, :3]
        for index, deformations in self._twins.items():
            initial[index] = deformations
        return flexibility, initial

    def _sections(self) -> Array:
        """Fill in the stiffness. Returns each member's `FLEXIBILITIES`."""
        sections = [k for m in self.frame.members for k in (m.EI, m.EA, m.GAs, *m.joints)]
        flexibility = 1 / reals(sections).reshape(-1, 5)
        self._special |= ~(flexibility >= 0).all(axis=1) | np.isinf(flexibility[:, :3]).any(axis=1)
        codes = ((flexibility > 0).astype(int) + np.isinf(flexibility)) @ 3 ** np.arange(5)
        for code in np.unique(codes[~self._special]):
            chosen = (codes == code) & ~self._special
            kind = tuple((False, True, None)[code // 3**place % 3] for place in range(5))
            values = dict(zip(FLEXIBILITIES, flexibility[chosen].T, strict=True), L=self.length[chosen])
            self._matrices[chosen] = kernels.stiffness_kernel(kind)(values)
        return flexibility

    def _read_loads(self) -> dict[str, Array]:
        """For each kind of load, rows of its member and its `LOAD_PARAMETERS`."""
        tables = {}
        for name, (kind, read) in READERS.items():
            loads: list[Any] = [load for load in self.frame.loads if type(load) is kind]
            if loads:
                members = np.array([load.member for load in loads])
                axes = (self.length[members], self.cos[members], self.sin[members])
                tables[name] = np.column_stack([members, *read(self.frame, loads, *axes)])
                self._special[members[np.isnan(tables[name]).any(axis=1)]] = True
        return tables

    def _load_effects(self, flexibility: Array, names: Any) -> Array:
        effects = np.zeros((len(self.length), 6))
        for name, table in self._load_rows.items():
            if name in names:
                members = table[:, 0].astype(int)
                values = dict(zip(LOAD_PARAMETERS[name], table.T[1:], strict=True), L=self.length[members])
                values |= zip(FLEXIBILITIES, flexibility[members].T, strict=False)
                np.add.at(effects, members, kernels.load_kernel(name)(values))
        return effects

    def _derive_special(self) -> None:
        """Members that are alike, loads included, are derived once."""
        derived: dict[Any, list[Array]] = {}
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
