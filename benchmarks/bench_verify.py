"""Checking the published claims in a new process, against a bare `import sympy`."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import ROOT, Row, best, faster, fresh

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


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        path = hundred_claims(Path(folder))
        count = len(read_claims(path).claims)
        ours = best(lambda: fresh("-m", "symstat", "verify", str(path)), 3)
    peer = best(lambda: fresh("-c", "import sympy"))
    yield faster(f"Verify {count} published claims, from a cold start", ours, peer, "import sympy", 1 / GOAL)
