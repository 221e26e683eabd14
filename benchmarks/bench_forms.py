"""`symstat solve` on sloping and measured frames, and in stages with a symbol for each member."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import CASES, ROOT, Row, best, duration, faster, fresh, peak_megabytes, regular_frame


def symbol_for_each(storeys: int, folder: Path) -> Path:
    """A model file of three bays, in which each member has an EI of its own."""
    frame = regular_frame(storeys, 3)
    values = {"h": 3, "L": 6, "q": 5, "H": 10}
    for number, member in enumerate(frame["members"]):
        member["EI"], values[f"EI_{number}"] = f"EI_{number}", 20000 + 97 * number
    lines = (f"{key} = {inline(value)}" for key, value in (frame | {"values": values}).items())
    (path := folder / f"storeys-{storeys}.toml").write_text("\n".join(lines), encoding="utf-8")
    return path


def inline(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {inline(item)}' for key, item in value.items()) + "}"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def printed(path: Path) -> list[str]:
    command = [sys.executable, "-m", "symstat", "solve", str(path)]
    return subprocess.run(command, check=True, capture_output=True, text=True, cwd=ROOT).stdout.splitlines()


def measure():
    bare = best(lambda: fresh("-c", "import sympy"), 7)
    for path in sorted((CASES / "inclined").glob("*.toml")):
        lines = printed(path)
        each = sum(map(len, lines)) / sum(") = " in line[: line.find("=") + 2] for line in lines)
        ours = best(lambda path=path: printed(path), 3)
        yield faster(
            f"`solve` on {path.stem}, {each:.0f} characters a result", ours, bare, "`import sympy`", 1 / 6
        )
    with tempfile.TemporaryDirectory() as folder:
        low, tall = (symbol_for_each(storeys, Path(folder)) for storeys in (10, 100))
        ours, longer = best(lambda: printed(low), 3), best(lambda: printed(tall), 1)
        yield faster("`solve` on 10 × 3 with a symbol for each member", ours, bare, "`import sympy`", 1 / 10)
        memory = peak_megabytes(f"import symstat; symstat.load({str(low)!r}).solve().short()")
        yield Row("the same, peak memory", f"{memory:.0f} MB", "", "", "under 500 MB", memory < 500)
        fill, growth = len(printed(tall)) / len(printed(low)), longer / ours
        what = f"the same on 100 × 3, with {fill:.1f}× the definitions"
        yield Row(
            what,
            duration(longer),
            f"10 × 3: {duration(ours)}",
            f"{growth:.1f}×",
            f"at most {fill:.1f}×",
            growth <= fill,
        )
