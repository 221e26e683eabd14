"""Checking the published claims, and a manuscript, in a new process, against a bare `import sympy`."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, Row, best, duration, faster, fresh

from symstat.verification.claims import read_claims

GOAL = 20
FILES = [ROOT / "derivations" / folder / "claims.toml" for folder in ("gidak-samec", "simovic")]


def hundred_claims(folder: Path) -> Path:
    """The first 100 of the published claims, among them every misprint of Gidak and Šamec."""
    blocks = []
    for path in FILES:
        text = path.read_text(encoding="utf-8").replace('model = "', f'model = "{path.parent.as_posix()}/')
        blocks += text.split("[[claims]]")[1:]
    target = folder / "claims.toml"
    target.write_text("".join(f"[[claims]]{block}" for block in blocks[:100]), encoding="utf-8")
    return target


SECTION = r"""
\section{Case N} The beam of span $\len$ carries the load $N q$, and $R_A$ is its reaction at $A$.
% symstat-set: beam = "fixed-roller", loads = [{ qy = "-N*q" }]
\[ \sum F_y = 0 \]
\begin{align}
  R_A &= N \cdot \tfrac58 q\len \;\uparrow \\ % symstat: Ry(A)
  R_B &= N q \len - R_A \label{eq:N} \\ % symstat: Ry(B)
  |M_A| &= \frac{N q \len^2}{8} % symstat: M(A,B)
\end{align}
Along the beam, $M(x) = R_A x - \frac{N q}{8}(\len^2 + 4x^2)$. % symstat: moment(A,B,x)
% symstat: rot(B)
\[ \theta_B = \int_0^\len \frac{M(x)}{\EI} \,\mathrm{d}x = \frac{N q \len^3}{48 \EI} \]
"""


def chapter(folder: Path, formulas: int) -> Path:
    """Sections of five marked formulas, each section with a load of its own."""
    sections = (SECTION.replace("N", str(count + 2)) for count in range(formulas // 5))
    path = folder / f"chapter-{formulas}.tex"
    path.write_text(r"\newcommand{\len}{L} \def\EI{EI}" + "".join(sections), encoding="utf-8")
    return path


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = hundred_claims(Path(folder))
        count = len(read_claims(path).claims)
        ours = best(lambda: fresh("-m", "symstat", "verify", str(path)), 3)
        short, long = (str(chapter(Path(folder), formulas)) for formulas in (200, 2000))
        once = best(lambda: fresh("-m", "symstat", "verify", short), 3)
        tenfold = best(lambda: fresh("-m", "symstat", "verify", long, "--time-limit", "600"), 1)
    peer = best(lambda: fresh("-c", "import sympy"))
    yield faster(f"Verify {count} published claims, from a cold start", ours, peer, "import sympy", 1 / GOAL)
    yield faster("Verify a chapter of 200 marked formulas", once, peer, "import sympy", 1 / GOAL)
    ratio, times = tenfold / once, (duration(tenfold), f"the chapter: {duration(once)}")
    yield Row("Verify ten times that text", *times, f"{ratio:.1f}× its time", "at most 12×", ratio <= 12)
