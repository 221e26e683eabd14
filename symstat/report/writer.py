"""Write a derivation in the format that the file's name asks for."""

from __future__ import annotations

import os
import re
import zlib
from pathlib import Path

from symstat.core.errors import InputError
from symstat.core.limits import locked
from symstat.core.text.files import write_file
from symstat.report.letters import note_missing
from symstat.working.steps import Derivation


def check_target(path: str | os.PathLike[str]) -> str:
    """The report's format. Call it before long work, to tell of a wrong name or a missing TeX at once."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".tex", ".pdf", ".html"):
        raise InputError("a report's name must end in .tex, .pdf or .html", str(path))
    if suffix == ".pdf":
        from symstat.report import pdf

        pdf.engine()
    return suffix


@locked()
def write_report(derivation: Derivation, path: str | os.PathLike[str]) -> None:
    """A .tex file gets its figures in a folder beside it, NAME-figures."""
    from symstat.report import html, pdf, tex

    suffix = check_target(path)
    if suffix == ".html":
        write_file(path, html.document(derivation))
    elif suffix == ".pdf":
        write_file(path, pdf.typeset(derivation)[0])
    else:
        stem = Path(path).stem
        safe = re.sub("[^-A-Za-z0-9_]", "-", stem)
        folder = f"{stem}-figures" if safe == stem else f"{safe}-{zlib.crc32(os.fsencode(stem)):08x}-figures"
        source, figures = tex.document(derivation, folder)
        note_missing(source)
        for name, content in figures.items():
            write_file(Path(path).parent / folder / name, content)
        write_file(path, source)
