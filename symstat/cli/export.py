"""Write results as a self-contained Python function, C function or spreadsheet formula."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from symstat.api.design import LANGUAGES, export
from symstat.cli.options import add_source, source_from

EXAMPLES = (
    "symstat export portal.toml --get 'M(B,A)' --get 'ux(B)' --output portal.py",
    "symstat export stability.s --name stiffness --output s.c",
    "symstat export strut.alpha --language sheet",
)


def configure(parser: ArgumentParser) -> None:
    add_source(parser)
    add = parser.add_argument
    add("--output", metavar="FILE", help=".py, .c, or .csv for a spreadsheet (default: standard output)")
    languages = ", ".join(LANGUAGES)
    add("--language", metavar="NAME", help=f"{languages} (default: by the file's name, else python)")
    add("--name", default="evaluate", metavar="NAME", help="of the function (default: evaluate)")


def run(arguments: Namespace) -> int:
    source, path = source_from(arguments), arguments.output
    code = export(source, arguments.get, path=path, language=arguments.language, name=arguments.name)
    print(f"Wrote {path}" if path else code.rstrip("\n"))
    return 0
