"""Run the benchmarks, each in a process of its own, and print a Markdown table.

python benchmarks/run.py [NAME ...]      NAME as in bench_NAME.py; all of them by default
"""

from __future__ import annotations

import importlib
import subprocess
import sys
from pathlib import Path

from harness import peer_environment


def main(names: list[str]) -> int:
    if names[:1] == ["--one"]:
        for row in importlib.import_module(f"bench_{names[1]}").measure():
            met = {True: "yes", False: "**no**", None: ""}[row.met]
            print(
                f"| {row.what} | {row.ours} | {row.peer} | {row.reached} | {row.goal} | {met} |", flush=True
            )
        return 0
    names = names or sorted(
        path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
    )
    print("| Work | symstat | Peer | Reached | Goal | Met |\n|---|---|---|---|---|---|", flush=True)
    runs = [
        subprocess.run([sys.executable, __file__, "--one", name], env=peer_environment()) for name in names
    ]
    return max(run.returncode for run in runs)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
