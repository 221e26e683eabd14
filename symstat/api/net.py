"""`Net`: a cable net; and `NetSolution`, its shape and forces."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from sympy import Dummy, Expr, Symbol

from symstat.core import limits
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, listing
from symstat.core.numerics.arrays import Array
from symstat.core.staging.stages import written_out
from symstat.core.text.document import Item, read_document
from symstat.core.text.expression import parse
from symstat.core.text.files import write_file
from symstat.model.values import read_settings
from symstat.nets import grid, output
from symstat.nets.formfinding import FoundForm, advice, find_form
from symstat.nets.net import CableNet
from symstat.nets.numeric import NetShape
from symstat.nets.quantity import KINDS, NetQuantity, read_quantity, standard_quantities
from symstat.nets.reader import net_text, read_net

_TEXTS = {".obj": output.obj_text, ".csv": output.csv_text}


@limits.locked()
def load_net(path: str | os.PathLike[str]) -> Net:
    """Read a net file."""
    return Net._of(read_net(read_document(path)))


@limits.locked()
def grid_net(
    columns: int,
    rows: int,
    corners: Sequence[Sequence[Any]],
    *,
    q: Any = None,
    force: Any = None,
    edge_q: Any = None,
    Fz: Any = None,
    values: Mapping[str, Any] | None = None,
    title: str = "",
) -> Net:
    """A net of columns × rows cells between four corners [x, y, z], given in order around it.

    Its straight edges are anchored. With `edge_q` only the corners are, and the edges are cables of that
    density. The other cables have the density `q` (1 by default) or the target `force`; each free node
    carries `Fz`. Node "i_j" is i cells towards the second corner and j towards the fourth.

    >>> saddle = grid_net(4, 4, [[0, 0, 0], [8, 0, "h"], [8, 8, 0], [0, 8, "h"]])
    >>> saddle.solve()["z(1_1)"]
    3*h/8
    """
    given = {"q": q, "force": force, "edge_q": edge_q, "Fz": Fz, "values": values}
    arguments = {key: value for key, value in given.items() if value is not None}
    listed = corners.tolist() if hasattr(corners, "tolist") else corners
    return Net._of(
        grid.lay_out(Item(dict(arguments, columns=columns, rows=rows, corners=listed, title=title)))
    )


@limits.locked_methods
class Net:
    """A cable net, built in code with the net file's own words.

    >>> net = Net(
    ...     nodes={"A": [0, 0, 0], "B": ["L", 0, 0], "C": []},
    ...     anchors=["A", "B"],
    ...     cables=[{"nodes": ["A", "C"], "q": "q"}, {"nodes": ["C", "B"], "q": "q"}],
    ...     loads=[{"node": "C", "Fz": "-P"}],
    ... )
    >>> net.solve()["z(C)"]
    -P/(2*q)
    """

    def __init__(self, **tables: Any) -> None:
        self._net = read_net(Item(tables))

    @classmethod
    def _of(cls, data: CableNet) -> Net:
        net = cls.__new__(cls)
        net._net = data
        return net

    @property
    def title(self) -> str:
        return self._net.title

    @property
    def symbols(self) -> dict[str, Symbol]:
        """The net's symbols by name."""
        return {symbol.name: symbol for symbol in sorted(self._net.symbols, key=str)}

    def set(self, settings: Mapping[Any, Any] | None = None, /, **named: Any) -> Net:
        """A new net with symbols replaced by numbers or expressions, as `--set` does."""
        mapping = read_settings({**(settings or {}), **named}, self._net.symbols, "set")
        return Net._of(self._net.substitute(mapping))

    def solve(
        self,
        *,
        numeric: bool = False,
        tolerance: float | None = None,
        steps: int | None = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
    ) -> NetSolution:
        """Find the shape. The arguments are the options of `symstat formfind`; the limits are in s and MB."""
        with limits.budget(time_limit, memory_limit, lambda: advice(self._net)):
            return NetSolution(find_form(self._net, numeric, tolerance, steps), (time_limit, memory_limit))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the net as a net file."""
        write_file(path, net_text(self._net))

    def __repr__(self) -> str:
        return f"<Net {self.title!r}: {len(self._net.names)} nodes, {len(self._net.ends)} cables>"


@limits.locked_methods
class NetSolution:
    """Made by `Net.solve`. `solution["z(5)"]` is a SymPy expression; iterating gives the usual names."""

    def __init__(self, form: FoundForm, budget: tuple[float | None, float | None]) -> None:
        self._form, self._net, self._limits = form, form.net, budget
        self._exact = form.exact

    def _budget(self) -> AbstractContextManager[None]:
        return limits.budget(*self._limits, lambda: advice(self._net))

    def _formula(self, quantity: str | NetQuantity) -> Formula:
        wanted = read_quantity(quantity, self._net) if isinstance(quantity, str) else quantity
        with self._budget():
            return self._form.formula(wanted)

    def _shown(self, names: Sequence[str]) -> list[Formula]:
        with self._budget():
            return self._form.shown([read_quantity(name, self._net) for name in names])

    def _combination(self, text: str) -> tuple[Expr, dict[Dummy, Formula]]:
        """An expression of quantities, such as z(5)/h, with a dummy standing for each quantity."""
        found: dict[NetQuantity, Dummy] = {}

        def stand_in(call: str) -> Dummy:
            quantity = read_quantity(call, self._net)
            return found.setdefault(quantity, Dummy(str(quantity)))

        expr = parse(text, dict.fromkeys(KINDS, stand_in))
        return expr, {dummy: self._formula(quantity) for quantity, dummy in found.items()}

    @property
    def _shape(self) -> NetShape:
        if self._form.shape is None:
            missing = sorted(self._net.symbols - self._net.values.keys(), key=str)
            raise InputError(f"The shape needs a number for {listing(missing)}. Use [values] or --set.")
        return self._form.shape

    def __getitem__(self, quantity: str) -> Expr:
        return written_out(self._formula(quantity).expr)

    def __iter__(self) -> Iterator[str]:
        return map(str, standard_quantities(self._net))

    def value(self, quantity: str, /, **values: Any) -> float | None:
        """The number for `[values]` and the values given here, or None while a symbol has none."""
        given = read_settings(values, self._net.symbols, "values")
        return self._formula(quantity).value({**self._net.values, **given})

    @property
    def nodes(self) -> dict[str, list[float]]:
        """The coordinates of every node by name."""
        return dict(zip(self._net.names, self._shape.points.tolist(), strict=True))

    @property
    def forces(self) -> Array:
        """In the order of the cables, as are `lengths` and `densities`."""
        return self._shape.forces

    @property
    def lengths(self) -> Array:
        return self._shape.lengths.copy()

    @property
    def densities(self) -> Array:
        return self._shape.densities.copy()

    @property
    def steps(self) -> int:
        """How many times the net was solved."""
        return len(self._form.steps) or 1

    @property
    def notes(self) -> list[str]:
        return list(self._form.notes)

    def kernel(self, quantities: str | Sequence[str], **options: Any) -> Any:
        from symstat.api.design import kernel

        return kernel(self, quantities, **options)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the shape as .obj or .csv, or draw it as .pdf, .svg or .png."""
        suffix = check_output(path)
        if suffix in _TEXTS:
            write_file(path, _TEXTS[suffix](self._net, self._shape))
        else:
            from symstat.nets.working import drawing
            from symstat.report.drawing import save

            save(drawing(self._net, self._shape), path)

    def report(self, path: str | os.PathLike[str], quantities: Sequence[str] = ()) -> None:
        """Write the working as .tex, .pdf or .html. `quantities` are shown besides the usual ones."""
        from symstat.nets.working import document
        from symstat.report.writer import check_target, write_report

        check_target(path)
        with self._budget():
            derivation = document(self._form, self._shown(quantities))
        write_report(derivation, path)

    def __repr__(self) -> str:
        return f"<NetSolution of {self._net.title!r}>"

    def _repr_html_(self) -> str:
        from symstat.nets.working import glance
        from symstat.report.html import fragment

        with self._budget():
            return fragment(glance(self._form))


def check_output(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (*_TEXTS, ".pdf", ".svg", ".png"):
        raise InputError(f"{path}: the name must end in .obj, .csv, .pdf, .svg or .png.")
    return suffix
