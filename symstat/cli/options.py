"""The options and the JSON output that commands share."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Mapping
from typing import Any

from symstat.core.errors import InputError
from symstat.model.frame import Frame
from symstat.model.reader import load_frame
from symstat.model.values import read_settings

_COMMON: dict[str, dict[str, Any]] = {
    "set": {
        "action": "append",
        "default": [],
        "metavar": "NAME=VALUE",
        "help": "substitute a number or an expression before solving; repeatable",
    },
    "numeric": {"action": "store_true", "help": "substitute all of [values] before solving"},
    "case": {"metavar": "NAME", "help": "one load case or combination (default: all loads together)"},
    "json": {"action": "store_true", "help": "print one JSON object and nothing else"},
    "report": {"metavar": "FILE", "help": "write the typeset working: .tex, .pdf or .html"},
}


def add_common(parser: ArgumentParser, *names: str) -> None:
    """Add the named common options: set, numeric, case, json, report."""
    for name in names:
        parser.add_argument(f"--{name}", **_COMMON[name])


def assignments(texts: Iterable[str], option: str = "--set") -> dict[str, str]:
    """NAME=VALUE pairs as a dictionary of unread text."""
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{option} {text}: expected NAME=VALUE.")
        if pairs.setdefault(name.strip(), value) != value:
            raise InputError(f"{option} {text}: {name.strip()} is set twice.")
    return pairs


def frame_from(arguments: Namespace) -> Frame:
    """The frame in `arguments.model`, after whichever of --set, --numeric and --case the command has."""
    frame = load_frame(arguments.model)
    frame = frame.substitute(read_settings(assignments(getattr(arguments, "set", ())), frame.symbols))
    if getattr(arguments, "numeric", False):
        frame = frame.numeric()
    return frame.under(getattr(arguments, "case", None))


def print_json(content: Mapping[str, Any]) -> None:
    print(json.dumps({"format": 1, **content}, indent=2, allow_nan=False))
