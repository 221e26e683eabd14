"""Solve a frame by OpenSeesPy's corotational beam. Run as a script: JSON in, JSON out."""

import json
import sys


def solve(ops, tables, count):
    """Rigid joints and loads on nodes only; each member is `count` elements."""
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    tags = {name: tag for tag, name in enumerate(tables["nodes"], 1)}
    for name, point in tables["nodes"].items():
        ops.node(tags[name], *map(float, point))
    for name, kind in tables["supports"].items():
        ops.fix(tags[name], 1, 1, int(kind == "fixed"))
    ops.geomTransf("Corotational", 1)
    for number, member in enumerate(tables["members"], 1):
        (x, y), (x2, y2) = (tables["nodes"][name] for name in member["nodes"])
        row = [
            tags[member["nodes"][0]],
            *range(1000 * number + 1, 1000 * number + count),
            tags[member["nodes"][1]],
        ]
        for k in range(1, count):
            ops.node(row[k], x + (x2 - x) * k / count, y + (y2 - y) * k / count)
        for k in range(count):
            section = (float(member["EA"]), 1.0, float(member["EI"]))
            ops.element("elasticBeamColumn", 1000 * number + k, row[k], row[k + 1], *section, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for load in tables["loads"]:
        ops.load(tags[load["node"]], *(float(load.get(key, 0)) for key in ("Fx", "Fy", "M")))
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-10, 50)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / 40)
    ops.analysis("Static")
    assert ops.analyze(40) == 0
    ops.reactions()
    found = {}
    for name, tag in tags.items():
        found |= {
            f"{kind}({name})": v for kind, v in zip(("ux", "uy", "rot"), ops.nodeDisp(tag), strict=True)
        }
        if name in tables["supports"]:
            found |= {
                f"{kind}({name})": v
                for kind, v in zip(("Rx", "Ry", "Rm"), ops.nodeReaction(tag), strict=True)
            }
    return found


if __name__ == "__main__":
    import openseespy.opensees

    model = json.load(sys.stdin)
    print(json.dumps([solve(openseespy.opensees, model, count) for count in (32, 64)]))
