"""Run pdfLaTeX in a scratch folder, without shell escape."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from symstat.core.errors import InputError, LimitError, SymstatError
from symstat.core.limits import checkpoint
from symstat.report import tex
from symstat.report.letters import note_missing
from symstat.working.steps import Derivation

SECONDS = 120
_RUNS = 3  # a long table finds its column widths in one run and uses them in the next


def engine() -> str:
    found = shutil.which("pdflatex")
    if found is None:
        raise InputError(
            "A PDF needs pdflatex, which is not installed (on Debian: texlive-latex-base, "
            "texlive-latex-recommended and lmodern). An .html or .tex report needs nothing more."
        )
    return found


def typeset(derivation: Derivation) -> tuple[bytes, str]:
    """The PDF, and TeX's log."""
    source, figures = tex.document(derivation, ".")
    note_missing(source)
    with tempfile.TemporaryDirectory(prefix="symstat-") as scratch:
        folder = Path(scratch)
        for name, content in {**figures, "report.tex": source.encode()}.items():
            (folder / name).write_bytes(content)
        for _ in range(_RUNS):
            if "Rerun" not in (log := _run(folder)):
                break
        return (folder / "report.pdf").read_bytes(), log


def _run(folder: Path) -> str:
    """Set report.tex once, and return the log."""
    checkpoint("running TeX")
    command = [engine(), "-no-shell-escape", "-interaction=batchmode", "-halt-on-error", "report.tex"]
    env = {**os.environ, "openin_any": "p", "openout_any": "p"}
    try:
        done = subprocess.run(
            command, cwd=folder, env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"TeX passed its limit of {SECONDS} s. Write the report as .tex or .html.") from None
    log = "".join(path.read_text("latin-1") for path in folder.glob("report.log"))
    if done.returncode:
        cause = next((line[2:] for line in log.splitlines() if line.startswith("! ")), "no log was written")
        raise SymstatError(f"TeX could not set the report: {cause}", advice="Try .html or .tex")
    return log
