"""The unit cause of an influence line as loads, so that any method can solve for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sympy import Expr, S

from symstat.analysis.influence.release import ReleasedFrame
from symstat.assembly.structure import Structure
from symstat.core.text.document import Place
from symstat.model.frame import Frame
from symstat.model.loads import Action, Load, OnMember, Role, Settlement, Site
from symstat.model.members import Entry, Member, unplaced
from symstat.model.spaces import PURE, Number


@dataclass(frozen=True)
class CutStrain(OnMember):
    """The even strain and the straight curvature that move a member's ends as its cut does.

    They call up the same forces as the cut, and move every node alike. No model file holds them.
    """

    member: int
    strains: tuple[Expr, ...]  # the strain, and the curvatures at the two ends
    reverse: bool = False
    case: str | None = None
    place: Place = unplaced()
    sizes = "strains"

    @property
    def positions(self) -> tuple[Expr, ...]:
        return ()

    def actions(self, site: Site[Number]) -> Iterator[Action[Number]]:
        start, strain, first, last = map(site.number, (S.Zero, *self.strains))
        yield Action("strain", start, site.axis.length, strain, strain)
        yield Action("curvature", start, site.axis.length, first, last)

    def _keys(self, members: Sequence[Member]) -> Entry:
        return self._ends(members)

    def title(self, members: Sequence[Member]) -> str:
        return f"cut in {members[self.member].name}"

    def roles(self) -> Iterator[Role]:
        return zip(self.strains, (PURE, (0, -1), (0, -1)), strict=True)


def under_cause(release: ReleasedFrame) -> Frame:
    """The frame whose only loads are the unit cause."""
    structure = release.state.structure
    loads = structure.frame.loads or (*_strains(structure), *_settlements(structure))
    frame = replace(structure.frame, loads=loads, combinations={})
    return replace(frame, values={s: value for s, value in frame.values.items() if s in frame.symbols})


def _strains(structure: Structure) -> Iterator[Load]:
    """Of the member that is cut, and of rigid ones that give way."""
    for index, law in enumerate(structure.laws):
        if any(vars(law.loading).values()):
            stretch, first, last = (size / law.length for size in law.loaded.deformation)
            strains = (stretch, first * -4 - last * 2, first * 2 + last * 4)
            yield CutStrain(index, tuple(strain.expr() for strain in strains))


def _settlements(structure: Structure) -> Iterator[Load]:
    for restraint in (restraint for restraint in structure.restraints if restraint.imposed):
        axes, size = structure.frame.space.freedoms, restraint.imposed.expr()
        yield Settlement(restraint.node, tuple(size if axis == restraint.axis else S.Zero for axis in axes))
