"""A solved net for other programs: Wavefront OBJ and CSV."""

from __future__ import annotations

import csv
import io

from symstat.nets.net import CableNet
from symstat.nets.numeric import NetShape


def obj_text(net: CableNet, shape: NetShape) -> str:
    """A vertex for each node and a line for each cable, in the order of the net."""
    vertices = (f"v {x!r} {y!r} {z!r}\n" for x, y, z in shape.points.tolist())
    lines = (f"l {i} {j}\n" for i, j in (net.ends + 1).tolist())
    return "".join([*vertices, *lines])


def csv_text(net: CableNet, shape: NetShape) -> str:
    """A row for each cable, with the coordinates of both its ends."""
    content, points = io.StringIO(), shape.points.tolist()
    names = [_inert(name) for name in net.names]
    writer = csv.writer(content, lineterminator="\n")
    writer.writerow(["i", "j", "density", "length", "force", "x_i", "y_i", "z_i", "x_j", "y_j", "z_j"])
    columns = (net.ends, shape.densities, shape.lengths, shape.forces)
    for (i, j), *numbers in zip(*(column.tolist() for column in columns), strict=True):
        writer.writerow([names[i], names[j], *numbers, *points[i], *points[j]])
    return content.getvalue()


def _inert(name: str) -> str:
    """A name that a spreadsheet will not run as a formula."""
    return "'" + name if name[0] in "=+-@" and not name[1:].isdigit() else name
