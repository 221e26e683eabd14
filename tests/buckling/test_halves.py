"""Buckling by halves, against the whole frame."""

import random
from pathlib import Path

import numpy as np
import pytest

import symstat
from symstat import Model
from symstat.core.text.expression import parse
from tests.buckling.frames import column, foot, unit

BOOK = Path(__file__).parents[2] / "derivations" / "encyclopedia"
S, A = "symmetric", "antisymmetric"


def test_the_portal_sways_in_its_antisymmetric_half(cli, cases, tmp_path):
    path = cases / "portal-buckling.toml"
    found = cli("buckle", path, "--symmetry", "--json", "--report", tmp_path / "halves.tex").json["symmetry"]
    assert found["modes"] == [A, S, A]
    (sway,) = found["halves"][A]["equation"]["branches"]
    assert (sway["left"], sway["right"]) == ("u/tan(u)", "-6*EI_b*h/(EI_c*L)")
    assert found["halves"][S]["factors"][0] == pytest.approx(25.1821854929)


def test_links_give_one_root_for_each_half():
    found = symstat.load(BOOK / "links-three.toml").buckle(symmetry=True)
    assert {name: half.lowest for name, half in found.halves.items()} == {
        S: parse("C*l/P"),
        A: parse("C*l/(3*P)"),
    }
    assert [mode["C"][1] / mode["B"][1] for mode in found.modes] == pytest.approx([-1, 1])


@pytest.mark.parametrize("ends", ["pinned", "clamped"])
def test_a_column_is_cut_across(ends):
    assert unit(column(ends)).buckle(modes=4, symmetry=True).symmetries == [S, A, S, A]


def test_a_double_root_has_a_mode_of_each_kind():
    found = symstat.load(BOOK / "mid-spring.toml").set(C="16*pi^2*K/L^3").buckle(modes=2, symmetry=True)
    assert sorted(found.symmetries) == [A, S]
    assert [abs(mode["B"][0]) > 0.5 for mode in found.modes] == [label == S for label in found.symmetries]


def gable(seed):
    """A symmetric frame with perhaps a post on the axis, a tie or a strut across it, and a roller."""
    chance = random.Random(seed)
    nodes = {"A": [-4, 0], "B": [-4, 3], "T": [0, 6], "C": [4, 3], "D": [4, 0]}
    members, supports = [], dict.fromkeys("AD", chance.choice(["fixed", "pinned", foot(300)]))
    for pair in (("AB", "DC"), ("BT", "TC")):
        section = {"EI": chance.randint(1, 9) * 100.5, "EA": 2e4} | chance.choice([{}, {"GAs": 9e3}])
        members += [{"nodes": list(ends), **section} for ends in pair]
    if seed % 2:
        nodes["M"], supports["M"] = [0, 0], chance.choice(["fixed", {"ux": 40, "uy": 900}])
        members.append({"nodes": ["M", "T"], "EI": 60, "EA": 1e4})
    if seed % 3:
        members.append({"nodes": ["C", "B"], "type": "bar", "EA": 5e3} | ({"EI": 7} if seed % 3 == 1 else {}))
    if seed % 4 == 0:
        supports = {"A": "roller", "D": "pinned"}
    loads = [{"node": "T", "Fy": -5}, {"node": "B", "Fx": 9, "Fy": -3}, {"node": "C", "Fx": -9, "Fy": -3}]
    return Model(nodes=nodes, members=members, supports=supports, loads=loads)


@pytest.mark.parametrize("seed", range(8))
def test_the_halves_have_the_modes_of_the_whole(seed):
    whole, halved = (gable(seed).buckle(modes=6, symmetry=flag) for flag in (False, True))
    merged = sorted(factor for half in halved.halves.values() for factor in half.factors)
    assert merged[:6] == pytest.approx(whole.factors, rel=1e-9)
    for mine, theirs, label in zip(halved.modes, whole.modes, halved.symmetries, strict=True):
        first, second = (np.ravel(list(mode.values())) for mode in (mine, theirs))
        assert abs(first @ second) == pytest.approx(np.linalg.norm(first) * np.linalg.norm(second), abs=1e-8)
        assert theirs["C"][2] == pytest.approx(theirs["B"][2] * (1 if label == A else -1), abs=1e-7)


def test_loads_may_be_unsymmetric_where_the_axial_forces_are_not():
    loads = [{"node": "B", "Fy": "-P"}, {"member": ["A", "B"], "at": "L/4", "Fx": "H"}]
    halves = column("pinned", loads).buckle(symmetry=True).halves
    assert [half.lowest for half in halves.values()] == [parse(f"{n}*pi^2*EI/(P*L^2)") for n in (1, 4)]


def portal(second, *more):
    return Model(
        nodes={"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
        members=[*({"nodes": list(ends), "EI": 9, "EA": 500} for ends in ("AB", "BC", "DC")), *more],
        supports={"A": "fixed", "D": "fixed"},
        loads=[{"node": "B", "Fy": "-P"}, {"node": "C", "Fy": second}],
        values={"P": 1} | ({"Q": 1} if "Q" in second else {}),
    )


def test_forces_that_are_alike_only_by_their_values_are_refused():
    with pytest.raises(symstat.MethodError, match="A-B and D-C differ in their axial forces.*--numeric"):
        portal("-Q").buckle(symmetry=True)
    assert portal("-Q").buckle(symmetry=True, numeric=True).symmetries[0] == A


def test_what_no_half_can_stand_for_is_refused():
    braces = ({"nodes": list(ends), "type": "bar", "EA": 50} for ends in ("AC", "DB"))
    with pytest.raises(symstat.MethodError, match="cross on the axis"):
        portal("-P", *braces).buckle(symmetry=True)
    with pytest.raises(symstat.MethodError, match="two halves of member A-B differ"):
        unit(column("pinned", [{"member": ["A", "B"], "qy": -1}])).buckle(symmetry=True)
    with pytest.raises(symstat.MethodError, match="not symmetric"):
        column("propped").buckle(symmetry=True)
