"""The characteristic equation of a frame, its critical load factors, modes and effective lengths."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.cli.options import add_common, model_from, present

EXAMPLES = (
    "symstat buckle portal.toml",
    "symstat buckle portal.toml --modes 6 --set EI_b=2*EI_c --report buckling.pdf",
    "symstat buckle portal.toml --symmetry --working",
    "symstat buckle column.toml --trial 'sin(pi*x/L)'",
)
_MODES = 3


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model file")
    add(
        "--modes", type=int, metavar="N", help=f"how many factors to find (default {_MODES}, or up to --mode)"
    )
    add("--mode", type=int, default=1, metavar="N", help="give the effective lengths of this mode")
    add_common(parser, "set", "numeric", "case", "json", "report")
    add("--working", action="store_true", help="print the whole working, with the stiffness matrix")
    add("--symmetry", action="store_true", help="analyse the symmetric and the antisymmetric half")
    shape = "the energy quotient of a shape: 'x^2' for a column, 'A,B: x^2' or 'uy(B): 1'; repeatable"
    add("--trial", action="append", default=[], metavar="SHAPE", help=shape)


def run(arguments: Namespace) -> int:
    model, mode, trial = model_from(arguments), arguments.mode, arguments.trial
    modes = max(_MODES, mode) if arguments.modes is None else arguments.modes
    result = model.buckle(
        modes=modes, symmetry=arguments.symmetry, case=arguments.case, numeric=arguments.numeric
    )
    present(
        arguments,
        lambda: result.to_dict(mode=mode, trial=trial),
        lambda: result.to_text(mode=mode, trial=trial, working=arguments.working),
        lambda path: result.report(path, mode=mode, trial=trial),
    )
    return 0
