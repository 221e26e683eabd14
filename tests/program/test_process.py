"""The program as a process: consoles, pipes, limits and Ctrl-C."""

import os
import signal
import subprocess
import sys

import pytest

import symstat
from symstat.cli.main import COMMANDS
from symstat.cli.new import KINDS

PROGRAM = [sys.executable, "-m", "symstat"]
posix = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs the supervising process")


@pytest.fixture(scope="module")
def huge(tmp_path_factory):
    """Six storeys by six bays, with a symbol for each member."""
    ends = [(f"{s}_{b}", f"{s + 1}_{b}") for s in range(6) for b in range(7)]
    ends += [(f"{s}_{b}", f"{s}_{b + 1}") for s in range(1, 7) for b in range(6)]
    members = ",\n".join(f'{{ nodes = ["{i}", "{j}"], EI = "k{n}" }}' for n, (i, j) in enumerate(ends))
    nodes = "\n".join(f'"{s}_{b}" = [{6 * b}, {3 * s}]' for s in range(7) for b in range(7))
    supports = "\n".join(f'"0_{b}" = "fixed"' for b in range(7))
    path = tmp_path_factory.mktemp("huge") / "huge.toml"
    loads = '{ node = "6_0", Fx = 1 }'
    path.write_text(f"members = [{members}]\nloads = [{loads}]\n[nodes]\n{nodes}\n[supports]\n{supports}")
    return path


@pytest.mark.parametrize("command", COMMANDS)
def test_every_help_has_an_example(cli, command):
    run = cli(command, "--help")
    assert run.status == 0 and f"examples:\n  symstat {command}" in run.out


@pytest.mark.parametrize("kind", KINDS)
def test_every_starter_runs_and_is_not_overwritten(cli, tmp_path, monkeypatch, kind):
    monkeypatch.chdir(tmp_path)
    assert cli("new", kind).status == 0
    assert cli(KINDS[kind], f"{kind}.toml", "--json").status == 0
    again = cli("new", kind)
    assert again.status == 2 and "exists" in again.err


def test_a_narrow_ascii_console(cases):
    environment = {**os.environ, "PYTHONIOENCODING": "ascii", "COLUMNS": "44"}
    command = [*PROGRAM, "solve", cases / "three-spans.toml", "--working"]
    done = subprocess.run(command, capture_output=True, env=environment, check=True)
    output = done.stdout.decode("ascii")
    assert "Samec" in output and "phi_2" in output
    assert max(len(line.replace("phi", "φ").replace("psi", "ψ")) for line in output.splitlines()) <= 44


def test_a_closed_pipe_is_no_error(cases):
    with subprocess.Popen(
        [*PROGRAM, "solve", cases / "portal.toml"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        run.stdout.close()
        assert b"Error" not in run.stderr.read() and run.wait() == 0


def test_solving_imports_no_numerical_or_drawing_library(cases):
    code = (
        "import sys; from symstat.cli.main import main; main(['solve', sys.argv[1]]);"
        "sys.exit(len({'numpy', 'scipy', 'matplotlib'} & sys.modules.keys()))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code, cases / "portal.toml"], capture_output=True).returncode
        == 0
    )


@pytest.mark.parametrize(("option", "value"), [("--time-limit", "4"), ("--memory-limit", "40")])
def test_a_closed_form_out_of_reach_stops_with_advice(huge, option, value):
    done = subprocess.run(
        [*PROGRAM, "solve", huge, "--form", "expanded", option, value],
        capture_output=True,
        text=True,
        timeout=200,
    )
    message = done.stderr.splitlines()[-1]
    assert (done.returncode, done.stdout) == (2, "")
    assert option in message and "--set (k0, k1," in message and "--numeric" in message


def test_the_budget_holds_in_python(huge):
    with pytest.raises(symstat.LimitError, match="time limit of 1 s"):
        symstat.load(huge).solve(form="expanded", time_limit=1)


STUCK = """
import signal, sys, time
from symstat.cli import new, run
from symstat.core.text.files import atomic

def stuck(arguments):  # deaf to signals while it writes, as inside a long flint call
    with atomic(arguments.file) as scratch:
        scratch.write_text("half")
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        print("writing", flush=True)
        time.sleep(100)

new.run = stuck
run()
"""


@posix
@pytest.mark.parametrize("stop", ["interrupt", "limit"])
def test_work_that_does_not_listen_is_stopped_and_leaves_no_file(tmp_path, stop):
    (tmp_path / "out").write_text("old")
    limit = "3" if stop == "limit" else "100"
    command = [sys.executable, "-c", STUCK, "new", "beam", tmp_path / "out", "--time-limit", limit]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        run.stdout.readline()
        if stop == "interrupt":
            run.send_signal(signal.SIGINT)
        message = run.communicate(timeout=60)[1]
    assert (run.returncode, stop in message) == (130 if stop == "interrupt" else 2, True)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out", "old")]


PATIENT = """
import time
from symstat.core import limits
from symstat.cli import new, run

def patient(arguments):
    with limits.budget(0.1):
        pass
    time.sleep(1.5)
    return 0

new.run = patient
run()
"""


@posix
def test_a_short_inner_budget_does_not_end_the_command():
    assert subprocess.run([sys.executable, "-c", PATIENT, "new", "beam"]).returncode == 0
