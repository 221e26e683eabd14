"""Rebuild the gallery in this folder from the files in derivations/. It needs pdflatex and pdftoppm."""

import contextlib
import io
import subprocess
import sys
from pathlib import Path

from symstat.cli.main import main
from symstat.core.text.files import atomic

REPORTS = Path(__file__).resolve().parent
DERIVATIONS = REPORTS.parent / "derivations"

STUPAR = ["--method", "mcp", "--order", "5,8,7,4,6,3", "--tolerance", "0.1"]
DOCUMENTS = {
    "simovic": ["solve", DERIVATIONS / "simovic/inclined-strut.toml", "--method", "simovic"],
    "stupar": ["solve", DERIVATIONS / "stupar/two-storey-sway.toml", *STUPAR],
    "gidak-samec": ["solve", DERIVATIONS / "gidak-samec/tied-portal.toml", "--method", "force"],
    "encyclopedia": ["buckle", DERIVATIONS / "encyclopedia/mid-spring.toml"],
    "markic": ["check", DERIVATIONS / "markic/steel-portal.toml"],
    "portal": ["solve", DERIVATIONS / "charts/models/portal.toml"],
    "fixed-end-table": ["formula", "fixed_end.table"],
    "errata": ["verify", *sorted(DERIVATIONS.glob("*/claims.toml"))],
}


def run(*arguments):
    print(Path(arguments[-1]).relative_to(REPORTS.parent), flush=True)
    with contextlib.redirect_stdout(io.StringIO()):
        status = main([str(argument) for argument in arguments])
    if status:
        sys.exit(status)


def build():
    for name, command in DOCUMENTS.items():
        run(*command, "--report", REPORTS / f"{name}.pdf")
    for chart in sorted((DERIVATIONS / "charts").glob("*.toml")):
        run("chart", chart, "--output", REPORTS / "charts" / f"{chart.stem}.pdf")
    run("chart", DERIVATIONS / "charts/portal-moments.toml", "--output", REPORTS / "chart.png")
    with atomic(REPORTS / "page.png") as picture:
        page = ["-f", "1", "-l", "1", "-r", "90", "-singlefile", "-png"]
        subprocess.run(["pdftoppm", *page, REPORTS / "portal.pdf", picture.with_suffix("")], check=True)


if __name__ == "__main__":
    build()
