"""Render a drawing with matplotlib, leaving the user's own matplotlib settings alone."""

from __future__ import annotations

import io
import os
import re
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

from symstat.core.errors import InputError
from symstat.core.limits import checkpoint, locked
from symstat.core.text.digits import DRAWN, as_print
from symstat.core.text.files import write_file
from symstat.report.mathematics import latex
from symstat.working.figures import Caption, Drawing

PAGE = 6.5
"""The width of a report's text, in inches."""

_STYLE: dict[Any, object] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9.5,
    "axes.linewidth": 0.6,
    "pdf.fonttype": 42,
    "svg.hashsalt": "symstat",
}
_NO_METADATA: dict[str, dict[str, None]] = {
    "pdf": dict.fromkeys(("CreationDate", "Creator", "Producer")),
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "png": dict.fromkeys(("Software",)),
}
_IN_MATH = {mark: "\\" + mark for mark in "_%#{} "} | {
    "\\": r"\backslash ", "$": "＄", "^": "ˆ", "~": r"\sim ", "&": "&", "-": "‐",
    "'": "’", '"': "”", "`": "‘",
}  # fmt: skip


@locked()
def render(drawing: Drawing, kind: str, width: float = PAGE) -> bytes:
    """The drawing as "pdf", "svg" or "png", at most `width` inches wide."""
    import matplotlib.style
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    checkpoint("drawing the figures")
    painter = import_module(f"symstat.report.painters.{drawing.painter}")
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=painter.size(drawing, width))
        FigureCanvasAgg(figure)
        painter.paint(drawing, figure)
        content = io.BytesIO()
        figure.savefig(content, format=kind, dpi=200, metadata=_NO_METADATA[kind])
    return content.getvalue()


def save(drawing: Drawing, path: str | os.PathLike[str]) -> None:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _NO_METADATA:
        raise InputError("a picture's name must end in .pdf, .svg or .png", str(path))
    write_file(path, render(drawing, kind))


def caption(parts: Caption) -> str:
    """Text and mathematics as one string for matplotlib, in which the text stays text."""
    pieces = []
    for part in parts if isinstance(parts, tuple) else (parts,):
        if isinstance(part, str):
            printable = "".join(c if c.isprintable() or c == "\n" else " " for c in part)
            pieces.append(printable.replace("$", r"\$"))
        elif isinstance(part, int | float) and (printed := as_print(part, DRAWN)):
            pieces.append(printed)
        else:
            source = re.sub(r"\\displaystyle|\\limits", "", latex(part, _upright, DRAWN))
            pieces.append("$" + re.sub(r"\\([lg]e)\b", r"\\\1q", source) + "$")
    return "".join(pieces)


def _upright(text: str) -> str:
    return rf"\mathrm{{{''.join(_IN_MATH.get(c, c) for c in text if c.isprintable())}}}"
