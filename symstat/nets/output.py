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


def unstressed_lengths(net: CableNet, shape: NetShape | None) -> list[float | None]:
    """None for a cable without EA."""
    return [float(shape.unstressed[c]) if shape and EA else None for c, EA in enumerate(net.stiffnesses)]


def csv_text(net: CableNet, shape: NetShape) -> str:
    """A row for each cable, with the coordinates of both its ends, and any unstressed length."""
    content, points = io.StringIO(), shape.points.tolist()
    names = [_inert(name) for name in net.names]
    writer = csv.writer(content, lineterminator="\n")
    header = ["i", "j", "density", "length", "force", "x_i", "y_i", "z_i", "x_j", "y_j", "z_j"]
    extra = unstressed_lengths(net, shape) if net.stiffnesses.any() else []
    writer.writerow([*header, "unstressed"] if extra else header)
    columns = (net.ends, shape.densities, shape.lengths, shape.forces)
    for cable, ((i, j), *numbers) in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        writer.writerow([names[i], names[j], *numbers, *points[i], *points[j], *extra[cable : cable + 1]])
    return content.getvalue()


def _inert(name: str) -> str:
    """A name that a spreadsheet will not run as a formula."""
    return "'" + name if name[0] in "=+-@" and not name[1:].isdigit() else name
