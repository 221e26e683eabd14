"""Write a commented starter file to edit."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from importlib.resources import files
from pathlib import Path

from symstat.core.errors import InputError, suggestion
from symstat.core.text.files import write_file

KINDS = {
    "beam": "solve",
    "portal": "solve",
    "frame": "solve",
    "truss": "solve",
    "bracing": "solve",
    "space": "solve",
    "arch": "solve",
    "bed": "solve",
    "net": "formfind",
    "vault": "formfind",
    "claims": "verify",
}
"""Each starter, and the command that reads it."""
EXAMPLES = ("symstat new portal", "symstat new frame tower.toml")


def configure(parser: ArgumentParser) -> None:
    kinds = "beam, portal, frame (multi-storey), truss, bracing, space, arch, bed, net, vault or claims"
    parser.add_argument("kind", metavar="KIND", help=kinds)
    parser.add_argument("file", nargs="?", metavar="FILE", help="where to write it (default: KIND.toml)")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")


def run(arguments: Namespace) -> int:
    kind = arguments.kind.casefold()
    kind = "frame" if kind.startswith("multi") else kind
    if kind not in KINDS:
        raise InputError(f"there is no starter '{arguments.kind}'. {suggestion(kind, KINDS)}")
    path = Path(arguments.file or f"{kind}.toml")
    if path.exists() and not arguments.force:
        raise InputError(f"{path} exists. Give another name, or --force to replace it.")
    write_file(path, (files("symstat.cli") / "starters" / f"{kind}.toml").read_bytes())
    print(f"Wrote {path}. Try: symstat {KINDS[kind]} {path}")
    return 0
