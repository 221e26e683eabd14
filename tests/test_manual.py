"""Run the examples of the README, the manual and the notebook, and follow their links.

A ```console block holds commands after "$ " with their output, in which "..." stands for anything.
A ```pycon block is a doctest. A ```toml block that starts with "# NAME.toml" is saved under that name.
"""

import doctest
import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


@pytest.fixture
def scratch(cases, tmp_path, monkeypatch):
    shutil.copytree(cases, tmp_path, dirs_exist_ok=True)
    shutil.copytree(ROOT / "derivations", tmp_path / "derivations")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if any(kind in ("console", "pycon") for kind, _ in blocks(p))],
    ids=lambda p: p.name,
)
def test_examples(page, cli, scratch):
    names = {}
    for kind, body in blocks(page):
        if ".pdf" in body and not shutil.which("pdflatex"):
            body = body.replace(".pdf", ".svg" if "chart" in body else ".html")
        if kind == "toml" and (named := re.match(r"# (\S+\.toml)\n", body)):
            Path(named[1]).write_text(body, encoding="utf-8")
        elif kind == "console":
            for command, expected in re.findall(
                r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body.replace("\\\n", ""), re.MULTILINE
            ):
                program, *arguments = shlex.split(command)
                assert program == "symstat", command
                run = cli(*arguments)
                assert run.status != 2 or "symstat: " in expected, f"{command}\n{run.err}"
                output = run.err if run.status == 2 else run.out
                assert doctest.OutputChecker().check_output(expected, output, FLAGS), f"{command}\n{output}"
        elif kind == "pycon":
            test, messages = doctest.DocTestParser().get_doctest(body, names, page.name, str(page), 0), []
            outcome = doctest.DocTestRunner(optionflags=FLAGS).run(
                test, out=messages.append, clear_globs=False
            )
            assert not outcome.failed, "".join(messages)
            names = test.globs


def test_links_lead_somewhere():
    for page in [*PAGES, ROOT / "reports" / "README.md"]:
        prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
        for target in re.findall(r"\]\(([^)#:\s]+\.\w+)(?:#[^)]*)?\)", prose):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_page_is_listed_in_the_readme():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_notebook_runs(scratch):
    cells = json.loads((ROOT / "docs" / "portal.ipynb").read_text(encoding="utf-8"))["cells"]
    source = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    Path("notebook.py").write_text(source, encoding="utf-8")
    names = runpy.run_path("notebook.py")
    assert names["moments"].shape == (5,) and Path("portal.html").exists()
