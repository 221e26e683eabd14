"""The working behind a characteristic equation: axial forces, stability functions, stiffness matrix."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import sympy
from sympy import Expr

from symstat.analysis.buckling.energy import Inner, Part
from symstat.analysis.buckling.symbolic.characteristic import Characteristic
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.text.digits import rounded
from symstat.elements.beam_column import closed_forms as beam_column
from symstat.elements.beam_column.closed_forms import XI, U
from symstat.model.frame import Frame
from symstat.model.quantity import unit
from symstat.model.spaces import ROT
from symstat.working.results import size
from symstat.working.steps import Heading, Inline, Label, Step, equation, in_order, joined, label, text

CLEARING = (
    "Multiplying the determinant by the denominator of each member's stability functions "
    "clears its poles, and brings in the modes in which no joint moves."
)
_MOST_UNKNOWNS = 10
_MOST_FORCES = 24
_LONG = 300  # nodes in a force's formula, beyond which its number is given


def _force(found: Characteristic, part: Part) -> Expr:
    siblings = [other for other in found.reduced.parts if other.member == part.member]
    place = [next(n for n, other in enumerate(siblings, 1) if other is part)] if len(siblings) > 1 else []
    return label("P", *found.reduced.frame.members[part.member].nodes, *place)


def axial_forces(found: Characteristic) -> list[Step]:
    frame, field = found.reduced.frame, found.reduced.field
    loaded = [part for part in found.reduced.parts if part.segment.compression]
    if len(loaded) > _MOST_FORCES:
        return []
    rows = []
    for part in loaded:
        value = field.evaluate(part.segment.compression, frame.values)
        number, expr = float(value) if value.is_number else None, factored(part.segment.compression)
        shown = value.evalf(6) if number is not None and size(expr) > _LONG else rounded(expr)
        numbers = [] if number is None or shown.is_Integer or shown.is_Float else [number]
        rows.append(
            equation(_force(found, part), shown, *numbers, note="" if number is None else unit("N", frame))
        )
    return [
        Heading("Axial forces"),
        text(
            "The linear solution gives these compressions under the loads; tension is negative, and a rigid "
            "member counts with its mean. At buckling each is multiplied by ",
            found.unknown,
            ".",
        ),
        *rows,
    ]


def stability_functions(senses: Collection[bool], sheared: bool) -> list[Step]:
    """From the beam-column equation to s and c, for compression and, if `senses` holds True, for tension."""
    u, xi, s, c = label("u"), label("xi"), label("s"), label("c")
    P, L, EI, named = label("P"), label("L"), label("EI"), {U: u, XI: xi}
    steps: list[Step] = [Heading("Stability functions")]
    for tension in sorted({False, *senses}):
        if tension:
            steps.append(text("In tension, with the size of the force in ", u, ", the same steps give"))
        else:
            left = beam_column.differential_equation(sympy.Function("v")(XI))
            primes = {d: label("v" + "'" * d.derivative_count) for d in left.atoms(sympy.Derivative)}
            terms = [label("C", k) * f.xreplace(named) for k, f in enumerate(beam_column.basis(), 1)]
            definitions = (xi, " = ", label("x") / L, " and ", u, " = ", L * sympy.sqrt(P / EI))
            steps += [
                text("With ", *definitions, ", a member under a compression ", P, " bends by"),
                equation(in_order(sorted(left.xreplace(primes | named).args, key=sympy.count_ops)), 0),
                equation(label("v"), in_order(terms)),
                text(
                    *(
                        "Turn one end by 1 and hold the other. The moments at the two ends are then ",
                        s * EI / L,
                    ),
                    *(" and ", s * c * EI / L, ", with"),
                ),
            ]
        functions = zip((s, c), beam_column.s_and_c(tension), strict=True)
        steps += [equation(name, function.xreplace(named)) for name, function in functions]
    if sheared:
        reduced = P / (1 - P / label("GA", "s"))
        steps.append(
            text("With shear strain, ", reduced, " takes the place of ", P, " in ", u, " (Engesser).")
        )
    return steps


def matrix(found: Characteristic) -> list[Step]:
    """K in the functions s and c of each argument, entry by entry."""
    reduced, field = found.reduced, found.reduced.field
    if not 0 < len(reduced.unknowns) <= _MOST_UNKNOWNS:
        return []
    rows = {dof: Linear() for dof in reduced.unknowns}
    for k, form in _laws(found):
        for dof, share in form.items():
            rows[dof] += form * (k * share)
    entries = [
        equation(label("K", i + 1, j + 1), rounded(_by_member(rows[row].get(column, field.zero))))
        for i, row in enumerate(reduced.unknowns)
        for j, column in enumerate(reduced.unknowns)
        if j >= i and column in rows[row]
    ]
    return [
        Heading("Stiffness matrix"),
        text(
            *unknowns(reduced.frame, reduced.unknowns, Counter(part.member for part in reduced.parts)),
            " The functions s and c carry the index of their argument." if len(found.angles) > 1 else "",
            " The entries of the symmetric matrix that are not zero are",
        ),
        *entries,
        text("A neighbouring equilibrium exists where its determinant is zero."),
    ]


def _laws(found: Characteristic) -> Iterator[tuple[Rat, Linear]]:
    reduced, functions = found.reduced, dict[int, tuple[Rat, Rat]]()
    for number, angle in enumerate(found.angles, 1):
        s, c = (reduced.field(label(letter, *[number] * (len(found.angles) > 1))) for letter in "sc")
        functions |= dict.fromkeys(angle.argument.parts, (s - s * c, s + s * c))
    forces = [_force(found, part) if part.segment.compression else 0 for part in reduced.parts]
    return reduced.laws(functions, [reduced.field(found.unknown * force) for force in forces])


def _by_member(entry: Rat) -> Expr:
    """A term for each stability function and each force, then the rest."""
    field, (above, below) = entry.field, entry.parts
    marks = [g for g in field.used(above) if isinstance(g.atom, Label) and g.atom.name[0] in "sP"]
    return sympy.Add(
        *(factored(field.ratio(mark * rest, below)) for mark, rest in field.collect(above, marks))
    )


def unknowns(frame: Frame, dofs: Sequence[Any], segments: Mapping[int, int]) -> list[Inline]:
    """The sentence that names the rows of K. `segments` counts those of each member."""
    own = " Those with a member's two nodes are its own movements, apart from those of its chord."
    return [
        "The supports and the rigid parts leave these unknowns: ",
        *joined(_name(frame, dof, segments) for dof in dofs),
        "." + own * any(isinstance(dof, Inner) for dof in dofs),
    ]


def _name(frame: Frame, dof: Any, segments: Mapping[int, int]) -> Expr:
    if not isinstance(dof, Inner):
        return label(("ux", "uy", "varphi")[dof[1]], dof[0])
    nodes, last = frame.members[dof.member].nodes, segments[dof.member]
    indices = nodes if dof.station == 0 else nodes[::-1] if dof.station == last else (*nodes, dof.station)
    return label("theta" if dof.axis == ROT else "w", *indices)
