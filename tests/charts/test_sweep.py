"""Sweeps: axes and ratios, CSV and LaTeX, memory, and executors."""

import csv
import io
import multiprocessing
import shutil
import subprocess
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import symstat
from symstat.studies import sweeps
from tests.kernels.models import CASES, ROOT, portal, propped

PORTAL = CASES / "portal.toml"


def table(result):
    assert result.status == 0, result.err
    return list(csv.reader(io.StringIO(result.out)))


def test_csv_with_a_gap(cli):
    rows = table(cli("sweep", PORTAL, "--get", "-M(B,A)", "--over", "L=5,6", "--over", "h=0:0.3:4"))
    assert rows[0] == ["L", "h", "(-M(B,A))"] and rows[1] == ["5", "0", ""] and len(rows) == 9
    assert rows[-1][:2] == ["6", "0.3"]
    assert float(rows[-1][2]) == pytest.approx(-portal().value("M(B,A)", h=0.3), rel=1e-14)


def test_a_named_ratio_needs_no_other_values():
    model = symstat.load(PORTAL).set(H=0, EI_b="B", EI_c="C", h="t", L="s", q="w")
    k, moment = symstat.sweep(model, "M(B,A)/(w*s^2)", over="k=B*t/(C*s)=0.1:10:3:log").array().T
    assert k.tolist() == [0.1, 1, 10]
    np.testing.assert_allclose(moment, -1 / (6 * (k + 2)))


def test_conditions_and_pieces_follow_the_ratios():
    rows = symstat.sweep(
        propped(), "shear(A,B,x)/P", over=["a/L=-0.5,0.5,1.5", ("x/L", [0.2, 0.8, 1.2])]
    ).array()
    nan = np.nan
    np.testing.assert_allclose(rows[:, 2], [nan, nan, nan, 11 / 16, -5 / 16, nan, nan, nan, nan])


def test_the_first_symbol_of_a_ratio_varies():
    for ratio, changed in (
        ("h/L=0.5", {"h": 3}),
        ("L/h=2", {"L": 8}),
        ("h^2/L=1.5", {"h": 3}),
        ("L-h=1", {"L": 5}),
    ):
        moment = symstat.sweep(portal(), "M(B,A)", over=ratio).array()[0, 1]
        assert moment == pytest.approx(portal().value("M(B,A)", **changed))


def test_a_ratio_passes_over_a_symbol_with_a_value_of_its_own():
    moment = symstat.sweep(portal(), "M(B,A)", over="h/L=0.5", values={"h": 5}).array()[0, 1]
    assert moment == pytest.approx(portal().value("M(B,A)", h=5, L=10))


def test_set_reaches_the_expression_the_position_and_the_ratio(cli):
    arguments = ["--get", "moment(B,C,L/2)/L", "--set", "L=8", "--over", "h/L=0.5"]
    for more in ([], ["--numeric"]):
        value = table(cli("sweep", PORTAL, *arguments, *more))[1][1]
        assert float(value) == pytest.approx(portal().value("moment(B,C,L/2)", L=8) / 8)


def test_set_takes_symbols_that_only_the_quantity_has(cli):
    settings = ["--set", "W=L/2", "--set", "L=8", "--set", "x=1"]
    value = table(cli("sweep", PORTAL, "--get", "moment(B,C,x)/W", *settings, "--over", "h=4"))[1][1]
    assert float(value) == pytest.approx(portal().value("moment(B,C,1)", L=8) / 4)


def test_a_ratio_in_a_characteristic_equation():
    u = symstat.sweep("portal.fixed.sway", over="k=EI_b*h/(EI_c*L)=1").array()[0, 1]
    assert u**2 == pytest.approx(7.379154, abs=1e-6)


def test_a_setting_at_a_removable_singularity(cli):
    rows = table(cli("sweep", "stability.s", "--get", "s*EI", "--set", "u=0", "--over", "EI=2"))
    assert float(rows[1][1]) == pytest.approx(8)


def test_a_chart_file_gives_the_same_data(cli):
    rows = table(cli("sweep", ROOT / "derivations/charts/mid-spring.toml", "--digits", "7"))
    assert len(rows) == 22 and rows[11] == ["0.5", "2.570652", "2.5", "3"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no TeX")
def test_latex_tables_typeset(tmp_path):
    beam = propped("λ", "a_č", "P")
    symstat.sweep(beam, "M(A,B)", over=["λ=4,8", "a_č=2,6"], values={"P": 16}).save(tmp_path / "grid.tex")
    symstat.sweep(portal(), ["ux(B)/1000", "M(B,A)"], over="h/L=0:1:80").save(tmp_path / "long.tex", digits=3)
    assert "$4$ & $12.00$ & -- \\\\\n$8$ & $21.00$ & $15.00$" in (tmp_path / "grid.tex").read_text("utf-8")
    (tmp_path / "main.tex").write_text(
        r"\documentclass{article}\usepackage{amsmath,longtable}"
        r"\begin{document}\input{grid}\input{long}\end{document}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "main"], cwd=tmp_path, check=True, capture_output=True)


def test_memory_is_constant(tmp_path, monkeypatch):
    monkeypatch.setattr(sweeps, "CHUNK", 2000)
    peaks = []
    for count in (3000, 3000, 60_000):
        made = symstat.sweep("strut.alpha", over=f"a/l=0:2:{count}")
        tracemalloc.start()
        made.save(tmp_path / "alpha.csv")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1] and len((tmp_path / "alpha.csv").read_text().splitlines()) == 60_001
    assert next(iter(symstat.sweep("strut.alpha", over="a/l=0:2:1e10"))).shape == (1000, 2)


def test_progress_bar_and_time_limit(cli, tmp_path):
    result = cli("sweep", "strut.alpha", "--over", "a/l=0:2", "--progress", "--output", tmp_path / "a.csv")
    assert "#] 100%  21 of 21" in result.err
    with pytest.raises(symstat.LimitError, match="sweeping"):
        symstat.sweep("strut.alpha", over="a/l=0:2:1e9", time_limit=0.2).save(tmp_path / "b.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def same_with(executor, monkeypatch, tmp_path):
    monkeypatch.setattr(sweeps, "CHUNK", 100)
    arguments = {"quantities": ["M(B,A)", "ux(B)"], "over": ["h=0:5:40", "L=4:8:25"]}
    here, there = (
        symstat.sweep(portal(), **arguments),
        symstat.sweep(portal(), **arguments, executor=executor),
    )
    np.testing.assert_array_equal(there.array(), here.array())
    here.save(tmp_path / "here.csv")
    there.save(tmp_path / "there.csv")
    assert (tmp_path / "there.csv").read_text() == (tmp_path / "here.csv").read_text()


def test_threads_and_processes(monkeypatch, tmp_path):
    for pool in (ThreadPoolExecutor(3), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))):
        with pool:
            same_with(pool, monkeypatch, tmp_path)


def test_a_local_dask_cluster(monkeypatch, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, worker_dashboard_address="127.0.0.1:0", scheduler_kwargs=scheduler, **local
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        same_with(client.get_executor(), monkeypatch, tmp_path)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "needs an axis"),
        (["--over", "h"], "An axis needs its values"),
        (["--over", "hh=1:2"], "Did you mean 'h'"),
        (["--over", "h=0:2:log"], "be positive"),
        (["--over", "h=1:2:0.5"], "count of values"),
        (["--over", "h=1:L"], "L is not a number"),
        (["--over", "h=1,5:2,5"], "comma"),
        (["--over", "h=1:2", "--over", "h=3"], "given twice"),
        (["--over", "h=1:2", "--over", "L=1:2", "--over", "h/L=1"], "none of its symbols is left"),
        (["--over", "q=h/L=1"], "another name"),
        (["--over", "h=1:2", "--set", "h=3"], "set to a value too"),
        (["--over", "h=1:2", "--get", "M(B,A)/W"], "also depends on W"),
        (["--over", "h=1:2", "--get", "1/ux(A)"], "a quantity that is zero"),
        (["--over", "h=1:2:1e6", "--over", "L=1:2:1e6"], "more than the limit"),
        (["--over", "h=1:2", "--output", "table.xlsx"], "must end in .csv or .tex"),
    ],
)
def test_refusals(cli, arguments, message):
    result = cli("sweep", PORTAL, "--get", "M(B,A)", *arguments)
    assert result.status == 2 and message in result.err and not result.out
