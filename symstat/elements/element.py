"""What the assembly asks of a member in its place. It knows nothing else of its shape or its freedoms."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Protocol

from symstat.core.algebra.linear import Linear
from symstat.core.calculus.brackets import Brackets
from symstat.model.spaces import Dof

Basic = Mapping[int, Linear]
"""A member's basic forces, as forms in whatever a method solves for."""
Motion = Mapping[Dof, Linear]
"""The freedoms, likewise."""


class Law(Protocol):
    """How a member's basic forces go with its deformations, wherever it stands. `MemberLaw` says more."""

    @property
    def basics(self) -> range: ...

    @property
    def carried(self) -> list[int]: ...

    @property
    def stiffness(self) -> dict[int, Linear]: ...

    @property
    def constraints(self) -> list[Linear]: ...

    def deformation(self, index: int) -> Linear: ...

    def between_nodes(self, index: int) -> Linear: ...

    def twin(self) -> Law: ...


class Element(ABC):
    """An end is 0 at the member's first node and 1 at its second. Vectors are in global axes."""

    @property
    @abstractmethod
    def dofs(self) -> list[Dof]:
        """The freedoms of its two nodes, and then its own."""

    @property
    @abstractmethod
    def names(self) -> list[tuple[str, str, str]]:
        """For each basic force its letter, the node that it acts at, and the other."""

    @abstractmethod
    def deformations(self) -> dict[int, Linear]:
        """What each basic force that is not released works on, as a form in the dofs."""

    @abstractmethod
    def handed_on(self) -> Linear:
        """The forces that its loads put on the dofs while its basic forces are zero."""

    @abstractmethod
    def resultant(self, basic: Basic) -> list[Linear]:
        """The sum of its loads, and of its bed's pressure, as a force and a couple at its second node."""

    @abstractmethod
    def end_forces(self, end: int, basic: Basic) -> dict[str, Linear]:
        """By the names of their quantities."""

    @abstractmethod
    def on_end(self, end: int, basic: Basic) -> list[Linear]:
        """The same forces, as the node puts them on the member: one for each freedom."""

    @abstractmethod
    def released(self, basic: Basic) -> Iterator[Linear]:
        """The end forces that its own freedoms must leave at zero."""

    @abstractmethod
    def end_rotation(self, end: int, basic: Basic, motion: Motion) -> Linear:
        """That of the member itself, which a hinge or a spring lets differ from its node's."""

    @abstractmethod
    def shapes(self, kind: str, basic: Basic, motion: Motion) -> list[tuple[Linear, Brackets]]:
        """A function along the member, as a sum of size times shape."""
