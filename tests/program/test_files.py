"""What is kept and what is said when a file is written."""

import os
import shutil
import stat

import pytest

from symstat.core.text.files import write_file


@pytest.mark.skipif(os.name != "posix", reason="there are no modes")
@pytest.mark.parametrize("mode", [0o600, 0o444, 0o775])
def test_a_file_keeps_its_mode_and_a_new_one_gets_the_umask(tmp_path, mode):
    path, earlier = tmp_path / "report.html", os.umask(0o027)
    try:
        write_file(path, "new")
        assert stat.S_IMODE(path.stat().st_mode) == 0o640
        path.chmod(mode)
        write_file(path, "again")
    finally:
        os.umask(earlier)
    assert (stat.S_IMODE(path.stat().st_mode), path.read_text()) == (mode, "again")


@pytest.mark.parametrize(
    ("command", "notes"),
    [
        (["solve", "--report", "out.tex"], 1),
        (["solve", "--report", "out.pdf"], 1),
        (["solve", "--report", "out.html", "--json"], 0),
        (["chart", "--get", "M(А,Б)", "--x", "Д=1:2", "--output", "out.svg"], 0),
        (["sweep", "--get", "M(А,Б)", "--over", "Д=1,2", "--output", "out.tex"], 1),
    ],
)
def test_missing_letters_are_noted_once_and_only_for_latex(cli, tmp_path, monkeypatch, command, notes):
    if "out.pdf" in command and not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "beam.toml").write_text(
        'title = "Греда"\nnodes = { "А" = [0, 0], "Б" = ["Д", 0] }\nsupports = { "А" = "fixed" }\n'
        'members = [{ nodes = ["А", "Б"], EI = 1 }]\nloads = [{ node = "Б", Fy = -1 }]\n',
        encoding="utf-8",
    )
    run = cli(command[0], "beam.toml", *command[1:])
    assert run.status == 0 and run.err.count("fonts lack") == notes, run.err
