"""Programs written for a release keep working: its output, signatures and flags are all still there."""

import json

import pytest

from tests.release import record

RECORDS = {path.stem: json.loads(path.read_text(encoding="utf-8")) for path in record.HERE.glob("*.json")}


@pytest.fixture(autouse=True)
def at_the_root(monkeypatch):
    monkeypatch.chdir(record.HERE.parents[1])


def assert_kept(old, new, place):
    """Keys may be added."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), place
        for key in old:
            assert_kept(old[key], new[key], (*place, key))
    elif isinstance(old, list):
        assert len(old) == len(new), place
        for index, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, (*place, index))
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=1e-7, abs=1e-7), place
    else:
        assert old == new, place


@pytest.mark.parametrize(
    "run", [run for r in RECORDS.values() for run in r["runs"]], ids=lambda r: " ".join(r["run"])
)
def test_the_output_is_kept(run):
    assert_kept(run, {"run": run["run"], **record.output(run["run"])}, ())


@pytest.mark.parametrize("release", RECORDS)
def test_every_call_still_works(release):
    present = record.signatures()
    for name, old in RECORDS[release]["signatures"].items():
        new = present[name]
        assert (old is None) == (new is None), name
        by_position = [parameter for parameter in old or () if "POSITIONAL" in parameter[1]]
        assert [p[0] for p in (new or [])[: len(by_position)]] == [p[0] for p in by_position], name
        required = {p[0] for p in old or () if p[2] is None}
        assert all(p[2] is not None or p[0] in required or "VAR" in p[1] for p in new or ()), name
        assert all(p in new for p in old or () if p[2] is not None), name


@pytest.mark.parametrize("release", RECORDS)
def test_every_flag_is_still_taken(release):
    present = record.flags()
    for command, flags in RECORDS[release]["flags"].items():
        assert set(flags) <= set(present[command]), command
