"""An equation that is multiplied out, as steps: forces, stability functions, the matrix, the branches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import sympy
from sympy import Expr, ImmutableMatrix

from symstat.analysis.buckling.energy import Inner, Part, Unknown
from symstat.analysis.buckling.symbolic.characteristic import Characteristic
from symstat.assembly.freedoms import is_own
from symstat.core.algebra.linear import Linear
from symstat.core.algebra.rational import Rat
from symstat.core.algebra.tidy import factored
from symstat.core.errors import listing
from symstat.core.text.digits import DIGITS, rounded
from symstat.core.text.plain import plain
from symstat.elements.beam_column import closed_forms as beam_column
from symstat.elements.beam_column.closed_forms import XI, U
from symstat.elements.equations import Elasticity
from symstat.model.frame import Frame
from symstat.model.quantity import unit
from symstat.model.spaces import ROT
from symstat.working.forms import dof_label
from symstat.working.results import size
from symstat.working.steps import Heading, Inline, Label, Step, equation, in_order, joined, label, sentence

CLEARING = (
    "Multiplying the determinant by the denominator of each member's stability functions "
    "clears its poles, and brings in the modes in which no joint moves."
)
FACTOR_DIGITS = 12
_MOST_SHOWN_TERMS = 60
_MOST_UNKNOWNS = 40
_MOST_COLUMNS = 10
_WIDEST = 94  # characters in a row of K, beyond which its entries are named
_MOST_FORCES = 24
_LONG = 300  # nodes in a force's formula, beyond which its number is given


def summary(found: Characteristic) -> list[Step]:
    """What the terminal shows."""
    return [*_arguments(found), *_branches(found)]


def working(found: Characteristic) -> Iterator[Step]:
    """What the report shows."""
    yield from _axial_forces(found)
    if angles := found.angles:
        tension, sheared = any(a.tension for a in angles), any(a.segment.shearing for a in angles)
        yield from (*stability_functions(tension, sheared), *_arguments(found))
    yield from _matrix(found)
    if found.branches:
        yield Heading("Characteristic equation")
        yield from [sentence(CLEARING)] if angles else []
        yield from _branches(found)


def _arguments(found: Characteristic) -> Iterator[Step]:
    """What each u stands for."""
    if found.angles:
        yield sentence("With {} multiplying all the loads, let", found.unknown)
    for angle in found.angles:
        names = listing(dict.fromkeys(member.name for member in angle.members))
        note = f"for {names}" + (", in tension" if angle.tension else "")
        yield equation(angle.symbol, _readable(found.arguments[angle.symbol]), note=note)


def _readable(expr: Expr) -> Expr:
    """Decimals in place of roots of long numbers."""
    roots = [power.base for power in expr.atoms(sympy.Pow) if power.base.is_Rational]
    if not any(root > 1000 for root in roots):
        return rounded(expr)
    size, rest = expr.as_independent(*expr.free_symbols, as_Add=False)
    return size.evalf(FACTOR_DIGITS) * rounded(rest)


def _branches(found: Characteristic) -> Iterator[Step]:
    branches, several = found.branches, len(found.branches) > 1
    bare = not several and branches[0].sides[1] == 0 and branches[0].multiplicity == 1
    lead = "The structure buckles where"
    if sum(branch.terms for branch in branches) <= _MOST_SHOWN_TERMS and not bare:
        yield from (sentence(lead), equation(rounded(found.short), 0))
        lead = "that is, where"
    yield sentence(lead + " one of these holds:" * several)
    for n, branch in enumerate(branches, 1):
        words = [f"({n})"] * several + [f"each root {branch.multiplicity} times"] * (branch.multiplicity != 1)
        yield equation(*map(rounded, branch.sides), note=" ".join(words))


def _force(found: Characteristic, part: Part[Rat]) -> Expr:
    siblings = [other for other in found.reduced.parts if other.member == part.member]
    place = [next(n for n, other in enumerate(siblings, 1) if other is part)] if len(siblings) > 1 else []
    return label("P", *found.reduced.frame.members[part.member].nodes, *place)


def _axial_forces(found: Characteristic) -> list[Step]:
    frame, field = found.reduced.frame, found.reduced.field
    loaded = [part for part in found.reduced.parts if part.segment.compression]
    if len(loaded) > _MOST_FORCES:
        return []
    rows = []
    for part in loaded:
        value = field.evaluate(part.segment.compression, frame.values)
        number, expr = float(value) if value.is_number else None, factored(part.segment.compression)
        shown = value.evalf(DIGITS) if number is not None and size(expr) > _LONG else rounded(expr)
        numbers = [] if number is None or shown.is_Integer or shown.is_Float else [number]
        note = "" if number is None else unit("N", frame)
        rows.append(equation(_force(found, part), shown, *numbers, note=note))
    said = (
        "The linear solution gives these compressions under the loads; tension is negative, and a rigid "
        "member counts with its mean. At buckling each is multiplied by {}."
    )
    return [Heading("Axial forces"), sentence(said, found.unknown), *rows]


def stability_functions(tension: bool, sheared: bool) -> Iterator[Step]:
    """From the beam-column equation to s and c: in compression, and on request in tension."""
    u, xi, s, c, x, P, L, EI = map(label, ("u", "xi", "s", "c", "x", "P", "L", "EI"))
    left, named = beam_column.differential_equation(sympy.Function("v")(XI)), {U: u, XI: xi}
    primes = {d: label("v" + "'" * d.derivative_count) for d in left.atoms(sympy.Derivative)}
    terms = [label("C", k) * f.xreplace(named) for k, f in enumerate(beam_column.basis(), 1)]
    yield Heading("Stability functions")
    said = "With {} = {} and {} = {}, a member under a compression {} bends by"
    yield sentence(said, xi, x / L, u, L * sympy.sqrt(P / EI), P)
    yield equation(in_order(sorted(left.xreplace(primes | named).args, key=sympy.count_ops)), 0)
    yield equation(label("v"), in_order(terms))
    said = "Turn one end by 1 and hold the other. The moments at the two ends are then {} and {}, with"
    yield sentence(said, s * EI / L, s * c * EI / L)
    yield from map(equation, (s, c), (f.xreplace(named) for f in beam_column.s_and_c(False)))
    if tension:
        yield sentence("In tension, with the size of the force in {}, the same steps give", u)
        yield from map(equation, (s, c), (f.xreplace(named) for f in beam_column.s_and_c(True)))
    if sheared:
        reduced = P / Elasticity(1 / EI, 0, 1 / label("GA", "s")).softening(-P)
        yield sentence("With shear strain, {} takes the place of {} in {} (Engesser).", reduced, P, u)


def _matrix(found: Characteristic) -> list[Step]:
    """K in the functions s and c of each argument."""
    reduced = found.reduced
    if not 0 < len(reduced.unknowns) <= _MOST_UNKNOWNS:
        return []
    rows = _rows(found)
    entries = {
        (i, j): rounded(_by_member(rows[row][column]))
        for i, row in enumerate(reduced.unknowns)
        for j, column in enumerate(reduced.unknowns)
        if j >= i and column in rows[row]
    }
    names: dict[tuple[int, int], Expr] = {(i, j): label("K", i + 1, j + 1) for i, j in entries}
    whole = symmetric(entries, len(rows))
    widths = (max(len(plain(entry)) for entry in column) + 2 for column in whole.tolist())
    if sum(widths) <= _WIDEST or len(rows) == 1:
        lines: list[Step] = [equation(label("K"), whole if len(rows) > 1 else whole[0])]
    else:
        lines = [*as_matrix(names, len(rows)), *(equation(names[place], K) for place, K in entries.items())]
    named = unknowns(reduced.frame, reduced.unknowns, Counter(part.member for part in reduced.parts))
    indexed = " The functions s and c carry the index of their argument." * (len(found.angles) > 1)
    said = sentence("{}{} In that order, the symmetric stiffness matrix has these entries:", named, indexed)
    conclusion = sentence("A neighbouring equilibrium exists where its determinant is zero.")
    return [Heading("Stiffness matrix"), said, *lines, conclusion]


def symmetric(entries: Mapping[tuple[int, int], Expr], size: int) -> ImmutableMatrix:
    """The matrix with these entries on and above its diagonal."""
    return ImmutableMatrix(size, size, lambda i, j: entries.get((min(i, j), max(i, j)), 0))


def as_matrix(names: Mapping[tuple[int, int], Expr], size: int) -> list[Step]:
    """K in the names of its entries, if it fits the page."""
    return [equation(label("K"), symmetric(names, size))] if 1 < size <= _MOST_COLUMNS else []


def _rows(found: Characteristic) -> dict[Unknown, Linear]:
    reduced, functions = found.reduced, dict[int, tuple[Rat, Rat]]()
    for number, angle in enumerate(found.angles, 1):
        s, c = (reduced.field(label(letter, *[number] * (len(found.angles) > 1))) for letter in "sc")
        functions |= dict.fromkeys(angle.parts, (s - s * c, s + s * c))
    forces = [_force(found, part) if part.segment.compression else 0 for part in reduced.parts]
    return reduced.matrix(functions, [reduced.field(found.unknown * force) for force in forces])


def _by_member(entry: Rat) -> Expr:
    """A term for each stability function and each force, then the rest."""
    field, (above, below) = entry.field, entry.parts
    marks = [g for g in field.used(above) if isinstance(g.atom, Label) and g.atom.name[0] in "sP"]
    terms = (field.ratio(mark * rest, below) for mark, rest in field.collect(above, marks))
    return sympy.Add(*map(factored, terms))


def unknowns(frame: Frame, dofs: Sequence[Unknown], segments: Mapping[int, int]) -> list[Inline]:
    """The sentence that names the rows of K. `segments` counts those of each member."""
    said: list[Inline] = ["The supports and the rigid parts leave these unknowns: "]
    said += [*joined(_name(frame, dof, segments) for dof in dofs), "."]
    if any(isinstance(dof, Inner) for dof in dofs):
        said.append(" Those with a member's two nodes are its own movements, apart from those of its chord.")
    if any(is_own(dof) for dof in dofs if not isinstance(dof, Inner)):
        said.append(" A u or a v with two nodes is that of a member's end that slides, in its local axes.")
    return said


def _name(frame: Frame, dof: Unknown, segments: Mapping[int, int]) -> Expr:
    if not isinstance(dof, Inner):
        return dof_label(dof) if is_own(dof) else label(("ux", "uy", "varphi")[dof[1]], dof[0])
    nodes, last = frame.members[dof.member].nodes, segments[dof.member]
    indices = nodes if dof.station == 0 else nodes[::-1] if dof.station == last else (*nodes, dof.station)
    return label("theta" if dof.axis == ROT else "w", *indices)
