"""`Net`: a cable net; and `NetSolution`, its shape and forces."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sympy import Dummy, Expr, Symbol

from symstat.api import result
from symstat.api.quantities import Indexed, names, written
from symstat.api.result import Allowance, FileName, Quantities, Settings, Value, budgeted
from symstat.core import limits
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, listing
from symstat.core.numerics.arrays import Array
from symstat.core.text.document import Item, read_document
from symstat.core.text.expression import parse
from symstat.core.text.files import write_file
from symstat.model.values import read_settings
from symstat.nets import grid, output
from symstat.nets import working as shown
from symstat.nets.formfinding import FoundForm, advice, find_form
from symstat.nets.iteration import STEPS as STEPS
from symstat.nets.iteration import TOLERANCE as TOLERANCE
from symstat.nets.net import CableNet
from symstat.nets.numeric import NetShape
from symstat.nets.quantity import KINDS, NetQuantity, read_quantity, standard_quantities
from symstat.nets.reader import net_text, read_net
from symstat.working.results import valued
from symstat.working.steps import Derivation, Heading, Step, text

if TYPE_CHECKING:
    from symstat.api.sources import KernelSource

_TEXTS = {".obj": output.obj_text, ".csv": output.csv_text}


@limits.locked()
def load_net(path: FileName) -> Net:
    """Read the net file at `path`."""
    return Net._of(read_net(read_document(path)))


@limits.locked()
def grid_net(
    columns: int,
    rows: int,
    corners: Sequence[Sequence[Value]] | Array,
    *,
    q: Value | None = None,
    force: Value | None = None,
    edge_q: Value | None = None,
    Fz: Value | None = None,
    values: Mapping[str, Value] | None = None,
    title: str = "",
) -> Net:
    """A net of `columns` × `rows` cells between four `corners` [x, y, z], given in order around it.

    Its straight edges are anchored. With `edge_q` only the corners are, and the edges are cables of that
    density. The other cables have the density `q` (1 by default) or the target `force`; each free node
    carries `Fz`. Node "i_j" is i cells towards the second corner and j towards the fourth. `values` and
    `title` are as in a net file. A negative density or force is compression.

    >>> saddle = grid_net(4, 4, [[0, 0, 0], [8, 0, "h"], [8, 8, 0], [0, 8, "h"]])
    >>> saddle.solve()["z(1_1)"]
    3*h/8
    """
    given = {"q": q, "force": force, "edge_q": edge_q, "Fz": Fz, "values": values}
    arguments = {key: value for key, value in given.items() if value is not None}
    listed = corners.tolist() if hasattr(corners, "tolist") else corners
    keys = Item(dict(arguments, columns=columns, rows=rows, corners=listed, title=title))
    return Net._of(grid.lay_out(keys))


@limits.locked_methods
class Net:
    """A cable net, built in code with the net file's own words.

    The `tables` are `nodes`, `anchors` and `cables`, and any of `loads`, `values`, `units` and `title`.

    >>> net = Net(
    ...     nodes={"A": [0, 0, 0], "B": ["L", 0, 0], "C": []},
    ...     anchors=["A", "B"],
    ...     cables=[{"nodes": ["A", "C"], "q": "q"}, {"nodes": ["C", "B"], "q": "q"}],
    ...     loads=[{"node": "C", "Fz": "-P"}],
    ... )
    >>> net.solve()["z(C)"]
    -P/(2*q)
    """

    def __init__(self, **tables: object) -> None:
        self._net = read_net(Item(tables))

    @classmethod
    def _of(cls, data: CableNet) -> Net:
        net = cls.__new__(cls)
        net._net = data
        return net

    @property
    def title(self) -> str:
        """Empty if the net has none."""
        return self._net.title

    @property
    def symbols(self) -> dict[str, Symbol]:
        """The net's symbols by name."""
        return {symbol.name: symbol for symbol in sorted(self._net.symbols, key=str)}

    def set(self, settings: Settings | None = None, /, **named: Value) -> Net:
        """A new net with the symbols in `settings` and `named` replaced, as `--set` does."""
        mapping = read_settings({**(settings or {}), **named}, self._net.symbols, result.spelled("set"))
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
        """Find the shape, with the options of `symstat formfind`.

        `numeric` substitutes `[values]` first. The iteration stops within `tolerance` of the targets, and
        takes at most so many `steps`. `time_limit` is in s and `memory_limit` in MB.
        """
        budget = Allowance(time_limit, memory_limit, partial(advice, self._net))
        with budget():
            return NetSolution(find_form(self._net, numeric, tolerance, steps), budget)

    def save(self, path: FileName) -> None:
        """Write the net to `path`, as a net file."""
        write_file(path, net_text(self._net))

    def __repr__(self) -> str:
        return f"<Net {self.title!r}: {len(self._net.names)} nodes, {len(self._net.ends)} cables>"


@budgeted
class NetSolution(Indexed):
    """Made by `Net.solve`. `solution["z(5)"]` is a SymPy expression; iterating gives the usual names."""

    def __init__(self, form: FoundForm, budget: Allowance) -> None:
        self._form, self._net, self._budget = form, form.net, budget

    def _stated(self, quantity: str, numeric: bool = False) -> Formula:
        return self._form.formula(read_quantity(quantity, self._net))

    def _shown(self, quantities: Quantities) -> list[Formula]:
        return self._form.shown([read_quantity(name, self._net) for name in names(quantities)])

    def _combination(self, text: str) -> tuple[Expr, dict[Dummy, Formula]]:
        """An expression of quantities, such as z(5)/h, with a dummy standing for each quantity."""
        found: dict[NetQuantity, Dummy] = {}

        def stand_in(call: str) -> Dummy:
            quantity = read_quantity(call, self._net)
            return found.setdefault(quantity, Dummy(str(quantity)))

        expr = parse(text, dict.fromkeys(KINDS, stand_in))
        return expr, {dummy: self._form.formula(quantity) for quantity, dummy in found.items()}

    @property
    def _shape(self) -> NetShape:
        if self._form.shape is None:
            missing = sorted(self._net.symbols - self._net.values.keys(), key=str)
            raise InputError(f"The shape needs a number for {listing(missing)}. Use [values] or --set.")
        return self._form.shape

    def __iter__(self) -> Iterator[str]:
        return map(str, standard_quantities(self._net))

    def value(self, quantity: str, /, **values: Value) -> float | None:
        """The `quantity` at the net's `[values]` and the `values` here, or None while a symbol has none."""
        given = read_settings(values, self._net.symbols, "values")
        return self._stated(quantity).value({**self._net.values, **given})

    @property
    def nodes(self) -> dict[str, list[float]]:
        """The coordinates of every node by name."""
        return dict(zip(self._net.names, self._shape.points.tolist(), strict=True))

    @property
    def forces(self) -> Array:
        """Of the cables, in their order. Compression is negative."""
        return self._shape.forces

    @property
    def lengths(self) -> Array:
        """Of the cables, in their order."""
        return self._shape.lengths.copy()

    @property
    def densities(self) -> Array:
        """The cables' forces over their lengths."""
        return self._shape.densities.copy()

    @property
    def steps(self) -> int:
        """How many times the net was solved."""
        return len(self._form.steps) or 1

    @property
    def notes(self) -> list[str]:
        """What must be known about these results."""
        return list(self._form.notes)

    def save(self, path: FileName) -> None:
        """Write the shape to `path` as .obj or .csv, or draw it there as .pdf, .svg or .png."""
        suffix = check_output(path)
        if suffix in _TEXTS:
            write_file(path, _TEXTS[suffix](self._net, self._shape))
        else:
            from symstat.report.drawing import save

            save(shown.drawing(self._net, self._shape), path)

    def to_dict(self, quantities: Quantities = ()) -> dict[str, Any]:
        """What `symstat formfind --json` prints: the shape, and the `quantities` or the usual ones."""
        net, form = self._net, self._form
        nodes = self.nodes if form.shape else {name: [None] * 3 for name in net.names}
        content: dict[str, object] = {"nodes": nodes}
        for key in ("forces", "lengths", "densities"):
            content[key] = getattr(self, key).tolist() if form.shape else [None] * len(net.ends)
        if net.stiffnesses.any():
            content["unstressed"] = output.unstressed_lengths(net, form.shape)
        wanted = names(quantities) or (list(self) if form.exact else [])
        pairs = valued(self._shown(wanted), net.values)
        entries, where = written([self._stated(name).expr for name in wanted], pairs, form.notation)
        content |= {"results": dict(zip(wanted, entries, strict=True)), "where": where, "steps": self.steps}
        content["errors"] = [{"force": step.force_error, "length": step.length_error} for step in form.steps]
        return result.json_data(content | {"exact": form.exact, "notes": self.notes})

    def to_text(self, quantities: Quantities = (), *, working: bool = False) -> str:
        """What `symstat formfind` prints: the `quantities` or the usual results, and any `working`."""
        net, form, asked = self._net, self._form, self._shown(quantities)
        steps: list[Step] = [Heading(net.title)] if net.title and not asked else []
        steps += shown.working(form) if working else shown.summary(form)
        steps += shown.closed_forms(asked, form) if asked else shown.results(form)
        return result.terminal_text([*steps, *(text("Note: ", note) for note in self.notes)])

    def _derivation(self, quantities: Quantities = ()) -> Derivation:
        return shown.document(self._form, self._shown(quantities))

    def _glance(self) -> list[Step]:
        return shown.glance(self._form)

    def _source(self, precise: bool) -> KernelSource:
        from symstat.api.sources import of_formulas

        return of_formulas(self._net, self._combination, self._derivation, "z(5)")

    def __repr__(self) -> str:
        return f"<NetSolution of {self._net.title!r}>"


def check_quantities(net: Net, quantities: Sequence[str]) -> None:
    """Refuse a wrong name before the work of solving."""
    for name in quantities:
        read_quantity(name, net._net)


def check_output(path: FileName) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (*_TEXTS, ".pdf", ".svg", ".png"):
        raise InputError(f"{path}: the name must end in .obj, .csv, .pdf, .svg or .png.")
    return suffix
