"""The forces that coincide with an envelope's extremes, against a solve under that very loading."""

import pytest

import symstat

FRAME = {
    "nodes": {"A": [0, 0], "B": [4, 3], "C": [10, 3], "D": [10, 0]},
    "members": [{"nodes": list(ends), "EI": 3, "EA": 500} for ends in ("AB", "CB", "CD")],
    "supports": {"A": "pinned", "D": "fixed"},
}
PERMANENT = [{"member": ["B", "C"], "qy": -1}]
TRAFFIC = {"axles": [12, 7], "spacing": 1.3, "uniform": 2, "permanent": True}


def placed(worst):
    """The traffic as loads of a model."""
    for nodes, start, end in ((["A", "B"], 0, 5), (["B", "C"], 5, 11)):
        for force, x in zip(TRAFFIC["axles"], worst.axles, strict=False):
            if start < (x := round(x + worst.side * 1e-8, 9)) <= end:
                yield {"member": nodes, "at": round(x - start, 9), "Fy": -force}
        for left, right in worst.loaded:
            if (left := round(max(left, start) - start, 9)) < (right := round(min(right, end) - start, 9)):
                yield {"member": nodes, "from": left, "to": right, "qy": -TRAFFIC["uniform"]}


@pytest.mark.parametrize("kind", ["moment", "shear", "deflection"])
def test_the_forces_are_those_of_the_worst_loading(kind):
    model = symstat.Model(**FRAME, loads=PERMANENT)
    envelope = model.influence(f"{kind}(A,B,1)", "A,B,C", **TRAFFIC).envelope()
    for bounds in envelope[3:-1:11]:
        i, j, at, _, _, _ = bounds
        section = f"({i},{j},{at:.9f})"
        worst = model.influence(kind + section, "A,B,C", **TRAFFIC).worst()
        for loading, forces in zip(worst, (bounds.with_least, bounds.with_greatest), strict=True):
            solution = symstat.Model(**FRAME, loads=[*PERMANENT, *placed(loading)]).solve()
            expected = {name: solution.value(name + section) for name in ("moment", "shear", "axial")}
            assert forces == pytest.approx(expected, abs=1e-5)


def test_they_are_printed_and_in_the_json():
    line = symstat.Model(**FRAME).influence("M(A,B)", "A,B", axles=[1])
    assert "with V" in line.to_text(envelope=True)
    row = line.to_dict(envelope=True)["envelope"][5]
    assert row["with_greatest"]["moment"] == pytest.approx(row["greatest"])
