"""Results as steps: closed forms, tables of numbers, diagrams, and the difference between two methods."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

import sympy
from sympy import Expr, Symbol

from symstat.assembly.geometry import Geometry
from symstat.core.algebra.formula import Formula
from symstat.core.errors import listing
from symstat.core.staging.notation import Notation, Short
from symstat.core.staging.stages import staged_parts, values_of
from symstat.core.text.digits import IN_RESULT, rough
from symstat.model.frame import Frame
from symstat.model.quantity import DIMENSIONS, unit
from symstat.model.spaces import SPACE
from symstat.results.base import Results
from symstat.results.extremes import Extreme
from symstat.working import layout
from symstat.working.figures import Diagram, FrameDrawing
from symstat.working.steps import Step, Words, equation, figure, label, mapped, sentence, table, text

Peaks = Mapping[tuple[str, tuple[str, ...]], tuple[Extreme, Extreme]]
"""The least and greatest value, by kind and member."""

_LETTERS = {"Rm": "R_m", "rot": "varphi", "Mz": "M_z", "My": "M_y", "Vy": "V_y", "Vz": "V_z"} | {
    kind + axis: letter + axis
    for kind, letter in (("R", "R_"), ("Rm", "R_m"), ("u", "u_"), ("rot", "varphi_"))
    for axis in SPACE.coordinates
}
_IN_PLANE = {"moment": "M", "shear": "V", "axial": "N"}
_IN_SPACE = {
    "moment": "M_z",
    "moment_y": "M_y",
    "torsion": "T",
    "axial": "N",
    "shear": "V_y",
    "shear_z": "V_z",
}
_NOISE = 1e-9  # of the largest force: a diagram below this is zero


def valued(formulas: Sequence[Formula], values: layout.Values) -> list[tuple[Expr, float | None]]:
    """Each formula's expression with its value, as `short_forms` takes them."""
    return list(zip((formula.expr for formula in formulas), values_of(formulas, values), strict=True))


def short_forms(
    pairs: Sequence[tuple[Expr, float | None]], notation: Notation, exact: bool = False, ratios: bool = True
) -> Short:
    """Expressions with their values, as they are shown. Unless `exact`, a long number is its decimal."""
    exprs = [
        sympy.Float(value, 15) if value and not exact and is_long_result(expr) else expr
        for expr, value in pairs
    ]
    return notation.shorten(exprs, ratios)


def is_long_result(expr: Expr) -> bool:
    """Whether it is a number that is shown as its decimal alone."""
    return bool(expr.is_number) and (any(staged_parts(expr)) or Short([expr], {}).letters > 2 * IN_RESULT)


def stated(
    rows: Iterable[tuple[Expr, Expr, float | None, str]],
    notation: Notation | Iterable[Symbol] = (),
    *,
    given: Collection[Symbol] = (),
    exact: bool = False,
    ratios: bool = True,
) -> list[Step]:
    """Equations name = closed form = number unit, with the definitions that are not `given` elsewhere.

    Where there is no notation yet, the symbols that no name may take stand for it. A working that has
    Greek letters and stiffnesses k of its own does without `ratios`.
    """
    rows = list(rows)
    if not isinstance(notation, Notation):
        notation = Notation(set(notation).union(*(expr.free_symbols for _, expr, _, _ in rows)))
    short = short_forms([(expr, value) for _, expr, value, _ in rows], notation, exact, ratios)
    steps: list[Step] = []
    for (name, _, value, unit_name), expr in zip(rows, short.exprs, strict=True):
        shown = [] if value is None or expr.is_Integer or expr.is_Float else [value]
        steps.append(equation(name, expr, *shown, note=unit_name if value is not None else ""))
    where = [equation(name, expr) for name, expr in short.where.items() if name not in given]
    if where and short.staged:
        return [text("With"), *where, text("the results are"), *steps]
    return steps + ([text("where"), *where] if where else [])


def closed_forms(
    formulas: Sequence[Formula],
    frame: Frame,
    notation: Notation | None = None,
    given: Collection[Symbol] = (),
    exact: bool = False,
) -> list[Step]:
    kinds = (formula.name.partition("(")[0] for formula in formulas)
    units = [unit(kind, frame) if kind in DIMENSIONS else "" for kind in kinds]
    rows = zip(formulas, values_of(formulas, frame.values), units, strict=True)
    named = ((Words(formula.name), formula.expr, value, name) for formula, value, name in rows)
    return stated(named, notation or frame.symbols, given=given, exact=exact)


def with_lengths(steps: Sequence[Step], notation: Notation) -> list[Step]:
    """The steps of a working with names for the sloping lengths, which are defined at its head."""
    used: set[Symbol] = set()

    def rename(expr: Expr) -> Expr:
        named = notation.with_lengths(expr)
        used.update(named.free_symbols & (notation.lengths | notation.constants))
        return named

    renamed = (
        [mapped(step, rename) for step in steps] if notation.lengths | notation.constants else list(steps)
    )
    lengths = [equation(*pair) for pair in notation.stages.needed(used).items()]
    if not used:
        return renamed
    return [
        *renamed[:1],
        text("For short, let" if used & notation.constants else "The sloping lengths are written"),
        *lengths,
        *renamed[1:],
    ]


def in_units(kind: str, frame: Frame) -> str:
    """What follows the name of a kind of quantity in a title, such as " [kN]"."""
    return f" [{unit(kind, frame)}]" if unit(kind, frame) else ""


def number_tables(results: Results) -> list[Step]:
    """End forces, reactions and displacements for the model's `[values]`."""
    frame = results.frame
    quantities = results.quantities
    names = [(quantity.spelt or quantity.kind, quantity.nodes) for quantity in quantities]
    numbers = dict(zip(names, values_of(results.shown(quantities), frame.values), strict=True))
    forces = list(dict.fromkeys(kind for kind, nodes in names if len(nodes) == 2))
    ends = [nodes for member in frame.members for nodes in (member.nodes, member.nodes[::-1])]
    steps: list[Step] = []
    for caption, first, kinds, places in (
        ("End forces", "End i, j", forces, ends),
        ("Reactions", "Node", frame.space.reactions, [(node,) for node in frame.supports]),
        ("Displacements", "Node", frame.space.movements, [(node,) for node in frame.nodes]),
    ):
        cells = [[numbers.get((kind, nodes)) for kind in kinds] for nodes in places]
        noise = 0 if results.exact else 1e-10 * max(abs(cell or 0) for row in cells for cell in row)
        rows = [
            [", ".join(nodes), *("" if cell is None else cell * (abs(cell) > noise) for cell in row)]
            for nodes, row in zip(places, cells, strict=True)
        ]
        titles = ((label(_LETTERS.get(kind, kind)), in_units(kind, frame)) for kind in kinds)
        steps.append(table([first, *titles], rows, caption))
    return steps


def extremes_table(peaks: Peaks, frame: Frame) -> Step:
    rows = [
        ["-".join(nodes), kind + in_units(kind, frame), *least, *greatest]
        for (kind, nodes), (least, greatest) in peaks.items()
    ]
    header = ["Member", "Quantity", "Least", "at x", "Greatest", "at x"]
    return table(header, rows, "Extremes, with x measured from the member's first node")


def diagrams(results: Results, values: layout.Values) -> Step:
    """The diagrams and the deflected shape."""
    frame = results.frame
    letters = section_letters(frame)
    found = {kind: layout.diagram(results, kind, values) for kind in letters}
    zero = [] if frame.is_plain else _vanishing(found)
    drawings = []
    for kind in (kind for kind in letters if kind not in zero):
        remark = "" if found[kind].signs else ", on the tension side"
        title = (label(letters[kind]), in_units(kind, frame), remark)
        drawings.append(FrameDrawing(frame, values, title, names=False, diagram=found[kind]))
    if results.has_finite("deflection"):
        shape = layout.deflected(results, values)
        drawings.append(FrameDrawing(frame, values, "Deflected shape", names=False, shape=shape))
    names = listing(letters[kind].replace("_", "") for kind in zero)
    caption = f"Zero on every member, for these numbers: {names}." if zero else ""
    return figure(*drawings, caption=caption, columns=layout.columns(frame, values))


def section_letters(frame: Frame) -> dict[str, str]:
    """The section forces that the frame's members have, with their letters."""
    return _IN_SPACE if frame.space is SPACE else _IN_PLANE


def _vanishing(diagrams: Mapping[str, Diagram]) -> list[str]:
    """Those that hold nothing but rounding errors. Moments are compared over the longest member."""
    points = {kind: [p for curve in data.curves.values() for p in curve] for kind, data in diagrams.items()}
    length = max(s for s, _ in points["moment"])
    peaks = {
        kind: max(abs(v) for _, v in own) / length ** DIMENSIONS[kind][1] for kind, own in points.items()
    }
    return [kind for kind, peak in peaks.items() if peak <= _NOISE * max(peaks.values())]


def difference(results: Results, exact: Results) -> list[Step]:
    """How far a method's end moments are from those of the exact solution."""
    moments = [quantity for quantity in results.quantities if quantity.kind in ("M", "My", "T")]
    pairs = list(zip(results.shown(moments), exact.shown(moments), strict=True))
    if results.exact and not any(any(staged_parts(formula.expr)) for pair in pairs for formula in pair):
        field = Geometry(results.frame).field
        if all(ours.expr == theirs.expr or field(ours.expr) == field(theirs.expr) for ours, theirs in pairs):
            return [text("Difference from the displacement method: none. Every end moment is identical.")]
    values = layout.drawing_values(results.frame)
    sides = ([number or 0.0 for number in values_of(side, values)] for side in zip(*pairs, strict=True))
    numbers = list(zip(*sides, strict=True))
    gap, worst = max((abs(ours - theirs), str(q)) for (ours, theirs), q in zip(numbers, moments, strict=True))
    if not gap:
        return [text("Difference from the exact solution: none in the end moments, to 15 digits.")]
    largest = max(abs(theirs) for _, theirs in numbers)
    share = (", which is ", rough(gap / largest), " of the largest") if largest else ()
    said = "Difference from the exact solution: at most {} in the end moments, at {}{}."
    return [sentence(said, rough(gap), worst, share)]


def size(expr: Expr) -> int:
    """The number of nodes in an expression."""
    return 1 + sum(map(size, expr.args))
