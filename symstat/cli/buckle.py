"""The characteristic equation of a frame, its critical load factors, modes and effective lengths."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from sympy import Expr

from symstat.analysis.buckling.staged.equation import Determinant
from symstat.analysis.buckling.symbolic.characteristic import Characteristic
from symstat.analysis.buckling.working import summary
from symstat.api.buckling import Buckling
from symstat.api.model import Model
from symstat.cli.options import add_common, frame_from, print_json
from symstat.core.text.plain import plain
from symstat.report import terminal
from symstat.report.mathematics import latex
from symstat.report.standalone import standalone
from symstat.report.writer import check_target
from symstat.working.steps import Heading

EXAMPLES = (
    "symstat buckle portal.toml",
    "symstat buckle portal.toml --modes 6 --set EI_b=2*EI_c --report buckling.pdf",
)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a model file")
    parser.add_argument(
        "--modes", type=int, default=3, metavar="N", help="how many factors to find (default 3)"
    )
    add_common(parser, "set", "numeric", "case", "json", "report")


def run(arguments: Namespace) -> int:
    frame = frame_from(arguments)
    if arguments.report:
        check_target(arguments.report)
    result = Model._of(frame).buckle(modes=arguments.modes, time_limit=arguments.time_limit)
    analysis = result._derived()
    if arguments.report:
        result.report(arguments.report)
    with result._budget():
        if arguments.json:
            print_json(_as_json(result))
        else:
            terminal.show([*([Heading(frame.title)] if frame.title else []), *summary(analysis)])
    return 0


def _written(expr: Expr) -> dict[str, str]:
    return {"expr": plain(expr), "latex": latex(expr)}


def _written_out(found: Determinant) -> dict[str, str | None]:
    ((expr, source),) = standalone([found.expr], found.names.notation)
    return {"expr": expr, "latex": source}


def _equation(shown: Characteristic | Determinant, found: Characteristic | None) -> dict[str, Any]:
    return {
        **(_written_out(shown) if isinstance(shown, Determinant) else _written(shown.expr)),
        "short": plain(shown.short),
        "unknown": shown.unknown.name,
        "arguments": {u.name: plain(value) for u, value in found.arguments.items()} if found else {},
        "branches": [
            {
                "left": plain(branch.sides[0]),
                "right": plain(branch.sides[1]),
                "multiplicity": branch.multiplicity,
                "roots": [plain(root) for root in branch.roots],
            }
            for branch in (found.branches if found else ())
        ],
    }


def _as_json(result: Buckling) -> dict[str, Any]:
    analysis, lowest = result._derived(), result.lowest
    return {
        "equation": _equation(analysis.shown, analysis.expanded) if analysis.shown else None,
        "where": [{"name": name.name, **_written(expr)} for name, expr in result.where.items()],
        "factors": result.factors,
        "accuracy": result.accuracy,
        "lowest": None if lowest is None else _written(lowest),
        "modes": result.modes,
        "members": [
            {"nodes": nodes, "critical_force": force, "effective_length": length, "ratio": ratio}
            for nodes, (force, length, ratio) in result.effective_lengths().items()
        ],
        "notes": result.notes,
    }
