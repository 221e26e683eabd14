"""Results as steps: closed forms, tables of numbers, diagrams, and the difference between two methods."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import sympy
from sympy import Expr, Symbol

from symstat.algebra.formula import Formula
from symstat.algebra.notation import abbreviate
from symstat.derivation import layout
from symstat.derivation.figures import FrameDrawing
from symstat.derivation.steps import Cell, Step, Table, Words, equation, figure, label, table, text
from symstat.mechanics.extremes import Extreme
from symstat.mechanics.geometry import Geometry
from symstat.mechanics.results import Results
from symstat.model.frame import Frame
from symstat.model.quantity import (
    DIMENSIONS,
    DISPLACEMENTS,
    END_FORCES,
    REACTIONS,
    Quantity,
    standard_quantities,
    unit,
)

Peaks = Mapping[tuple[str, tuple[str, ...]], tuple[Extreme, Extreme]]
"""The least and greatest value, by kind and member."""

_LETTERS = {"Rx": "Rx", "Ry": "Ry", "Rm": "Rm", "ux": "ux", "uy": "uy", "rot": ["varphi"]}  # base and index
_LONG_NUMBER = 10**9  # in a report, a fraction with a longer denominator is given as a decimal


def stated(pairs: Iterable[tuple[Expr, Expr, float | None, str]], taken: Iterable[Symbol] = ()) -> list[Step]:
    """Equations name = closed form = number unit, followed by the parts that were named to shorten them."""
    rows = list(pairs)
    names, exprs = abbreviate([expr for _, expr, _, _ in rows], [symbol.name for symbol in taken])
    steps: list[Step] = []
    for (name, _, value, unit_name), expr in zip(rows, exprs, strict=True):
        shown = [] if value is None or expr.is_Integer or expr.is_Float else [value]
        steps.append(equation(name, expr, *shown, note=unit_name if value is not None else ""))
    return steps + ([text("where"), *(equation(*pair) for pair in names.items())] if names else [])


def closed_forms(formulas: Sequence[Formula], frame: Frame) -> list[Step]:
    kinds = (formula.name.partition("(")[0] for formula in formulas)
    units = [unit(kind, frame) if kind in DIMENSIONS else "" for kind in kinds]
    rows = [
        (Words(f.name), f.expr, f.value(frame.values), name) for f, name in zip(formulas, units, strict=True)
    ]
    return stated(rows, frame.symbols)


def rounded(expr: Expr) -> Expr:
    """The expression with decimals in place of fractions that nobody would read."""
    if any(
        number.q > _LONG_NUMBER or abs(number.p) > _LONG_NUMBER**2 for number in expr.atoms(sympy.Rational)
    ):
        return expr.evalf(15)
    return expr


def _titled(kind: str, frame: Frame, name: Cell = "") -> Cell:
    symbol = name or label(*_LETTERS.get(kind, [kind]))
    return (symbol, f" [{unit(kind, frame)}]") if unit(kind, frame) else symbol


def number_tables(results: Results) -> list[Step]:
    """End forces, reactions and displacements for the model's `[values]`."""
    frame = results.frame
    numbers = {quantity: results.formula(quantity).value(frame.values) for quantity in results.quantities}
    ends = [nodes for member in frame.members for nodes in (member.nodes, member.nodes[::-1])]
    steps: list[Step] = []
    for caption, first, kinds, places in (
        ("End forces", "End i, j", END_FORCES, ends),
        ("Reactions", "Node", REACTIONS, [(node,) for node in frame.supports]),
        ("Displacements", "Node", DISPLACEMENTS, [(node,) for node in frame.nodes]),
    ):
        cells = [[numbers.get(Quantity(kind, nodes)) for kind in kinds] for nodes in places]
        noise = 0 if results.exact else 1e-10 * max(abs(cell or 0) for row in cells for cell in row)
        rows = [
            [", ".join(nodes), *("" if cell is None else cell * (abs(cell) > noise) for cell in row)]
            for nodes, row in zip(places, cells, strict=True)
        ]
        steps.append(table([first, *(_titled(kind, frame) for kind in kinds)], rows, caption))
    return steps


def extremes_table(peaks: Peaks, frame: Frame) -> Table:
    rows = [
        ["-".join(nodes), _titled(kind, frame, kind), *least, *greatest]
        for (kind, nodes), (least, greatest) in peaks.items()
    ]
    header = ["Member", "Quantity", "Least", "at x", "Greatest", "at x"]
    return table(header, rows, "Extremes, with x measured from the member's first node")


def diagrams(
    results: Results, values: layout.Values, kinds: Sequence[str] = ("moment", "shear", "axial")
) -> Step:
    """The diagrams and the deflected shape."""
    frame = results.frame
    titles = {"moment": ("M", ", on the tension side"), "shear": ("V", ""), "axial": ("N", "")}
    drawings = []
    for kind in kinds:
        letter, remark = titles[kind]
        title = (label(letter), f" [{unit(kind, frame)}]" if unit(kind, frame) else "", remark)
        drawings.append(
            FrameDrawing(frame, values, title, names=False, diagram=layout.diagram(results, kind, values))
        )
    if results.has_finite("deflection"):
        shape = layout.deflected(results, values)
        drawings.append(FrameDrawing(frame, values, "Deflected shape", names=False, shape=shape))
    return figure(*drawings, columns=layout.columns(frame, values))


def difference(results: Results, exact: Results) -> list[Step]:
    """How far a method's end moments are from those of the exact solution."""
    moments = [quantity for quantity in standard_quantities(results.frame) if quantity.kind == "M"]
    pairs = [(results.formula(quantity), exact.formula(quantity)) for quantity in moments]
    if results.exact:
        field = Geometry(results.frame).field
        if all(ours.expr == theirs.expr or field(ours.expr) == field(theirs.expr) for ours, theirs in pairs):
            return [text("Difference from the displacement method: none. Every end moment is identical.")]
    values = layout.drawing_values(results.frame)
    numbers = [[formula.value(values) or 0.0 for formula in pair] for pair in pairs]
    gap, worst = max((abs(ours - theirs), str(q)) for (ours, theirs), q in zip(numbers, moments, strict=True))
    if not gap:
        return [text("Difference from the exact solution: none in the end moments, to 15 digits.")]
    largest = max(abs(theirs) for _, theirs in numbers)
    share = (", which is ", float(f"{gap / largest:.2g}"), " of the largest") if largest else ()
    return [
        text(
            "Difference from the exact solution: at most ",
            float(f"{gap:.2g}"),
            f" in the end moments, at {worst}",
            *share,
            ".",
        )
    ]


def size(expr: Expr) -> int:
    """The number of nodes in an expression."""
    return 1 + sum(map(size, expr.args))
