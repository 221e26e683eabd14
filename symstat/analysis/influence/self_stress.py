"""Let rigid members give way where a unit cause does not fit them.

Between two fixed supports an axially rigid beam cannot take a unit gap. The solver gives the forces of such
members as the limit of equal EA or EI; in that limit the force that the cause calls up is infinite, but its
strains are finite. They are those of a self-stress in members of unit stiffness, so sized that no
self-stress does work on the cause and the strains together. As in `assembly.statics`, EA grows faster than
EI: members stretch only for the self-stresses that bend nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

from symstat.assembly.kinematics import Kinematics
from symstat.assembly.structure import Structure
from symstat.core.algebra.linear import ONE, Linear, Reducer
from symstat.core.algebra.rational import Rat
from symstat.core.calculus.brackets import Brackets
from symstat.core.errors import listing
from symstat.elements.beam import AXIAL, BASIC, END, START, Loading

Stress = dict[tuple[int, int], Rat]
"""Basic forces by member and index."""


def yield_to(structure: Structure, work: Callable[[Stress], Rat]) -> list[str]:
    """Give the unloaded structure's members their strains, and return a note if there are any.

    `work` is the quantity's value under a self-stress, which is the work of that stress on the unit cause.
    """
    stresses = _self_stresses(Kinematics(structure))
    misfits = [work(stress) for stress in stresses]
    if not any(misfits):
        return []
    basic: dict[int, dict[int, Linear]] = {}  # the forces that strain each member, in the unknown sizes
    bending: dict[tuple[int, int], Linear] = {}  # of the self-stress that stretches them, which must vanish
    for number, stress in enumerate(stresses):
        for (m, b), size in stress.items():
            forces = basic.setdefault(m, {k: Linear() for k in BASIC})
            forces[b]["stretch" if b == AXIAL else "bend", number] = size
            if b != AXIAL:
                bending.setdefault((m, b), Linear())["stretch", number] = size
    twins = {m: structure.laws[m].twin() for m in basic}
    deformations = {(m, b): twins[m].deformation(b).substitute(basic[m]) for m in basic for b in BASIC}
    reducer = Reducer(lambda key: None if key == ONE else key)
    for equation in bending.values():
        reducer.add(equation)
    for stress, misfit in zip(stresses, misfits, strict=True):
        strained = Linear.combine((size, deformations[key]) for key, size in stress.items())
        reducer.add(strained + Linear.of(misfit))
    return _strain(structure, basic, reducer.solved)


def _self_stresses(kinematics: Kinematics) -> list[Stress]:
    stresses = []
    for state in kinematics.self_stresses.values():
        held = [(size, kinematics.constraints[gap]) for gap, size in state.items()]
        patterns = [(size, {(c.member, b): p for b, p in c.pattern.items()}) for size, c in held if c.pattern]
        stresses.append(dict(Linear.combine(patterns)))
    return stresses


def _strain(
    structure: Structure, basic: Mapping[int, Mapping[int, Linear]], solved: Mapping[object, Linear]
) -> list[str]:
    strained: dict[str, list[str]] = {"EI": [], "EA": []}
    for m, forms in sorted(basic.items()):
        law, zero = structure.laws[m], structure.field.zero
        sizes = {b: form.substitute(solved).get(ONE, zero) for b, form in forms.items()}
        curvature = law.units[START].moment * sizes[START] + law.units[END].moment * sizes[END]
        loading = Loading(strain=Brackets.of(sizes[AXIAL]), curvature=curvature)
        structure.laws[m] = replace(law, loading=loading)
        for key, strain in (("EI", curvature), ("EA", sizes[AXIAL])):
            strained[key] += [structure.frame.members[m].name] if strain else []
    return [
        f"Statics leaves this quantity undetermined, since members {listing(names)} are "
        f"{'axially ' * (key == 'EA')}rigid. Its line is the limit of equal {key}."
        for key, names in strained.items()
        if names
    ]
