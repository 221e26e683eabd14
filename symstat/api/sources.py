"""Whatever a kernel can be made of, behind one face: frames, nets, influence lines and catalogue entries."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from sympy import Expr, Symbol, oo

from symstat.api.catalogue import CatalogueFormula
from symstat.api.model import Model
from symstat.api.solution import Solution
from symstat.catalogue import index, presentation
from symstat.catalogue.evaluation import Evaluation, evaluate
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, listing
from symstat.core.text.arithmetic import substitute
from symstat.core.text.document import Item, Place, read_document
from symstat.core.text.expression import X
from symstat.core.text.infinity import is_infinity
from symstat.core.text.tokens import normalize
from symstat.kernels import entries
from symstat.kernels.subject import Implicit, Operand, Subject, combined, expressions
from symstat.kernels.substitution import settled
from symstat.model.quantity import END_FORCES, Quantity, read_combination, unit
from symstat.model.reader import load_frame
from symstat.model.values import read_settings
from symstat.working.steps import Derivation, Words, label

Combination = tuple[Expr, Mapping[Symbol, Operand]]


@dataclass(frozen=True)
class Source:
    combination: Callable[[str], Combination]
    symbols: frozenset[Symbol]
    values: Mapping[Symbol, Expr]
    title: str
    derivation: Callable[[], Derivation]  # the working that a report puts before a chart
    example: str  # a quantity, for messages
    usual: Sequence[str] = ()  # the quantities where none are named
    settings: Mapping[Symbol, Expr] = field(default_factory=dict)
    pending: Mapping[Any, Any] = field(default_factory=dict)  # settings that wait for the quantities' symbols

    def subject(self, quantities: str | Sequence[str] | None) -> Subject:
        texts = (
            [quantities] if isinstance(quantities, str) else self.usual if quantities is None else quantities
        )
        if not isinstance(texts, Sequence) or not texts or not all(isinstance(text, str) for text in texts):
            raise InputError(f"Name a quantity, such as {self.example} (--get on the command line).")
        parts = [combined(text.strip(), *self.combination(text)) for text in texts]
        implicit = {symbol: implicit for part in parts for symbol, implicit in part.implicit.items()}
        formulas, units = tuple(part.formula for part in parts), {part.unit for part in parts}
        exprs = expressions(formulas)
        symbols = self.symbols.union(*(expr.free_symbols for expr in set(exprs))).difference(implicit)
        labels = tuple(part.label for part in parts)
        subject = Subject(
            formulas, symbols, self.values, implicit, labels, {}, self.title, max(units) * (len(units) == 1)
        )
        return settled(settled(subject, read_settings(self.pending, symbols)), self.settings)


def source_of(given: Any, precise: bool = False) -> Source:
    """`precise` asks for a critical factor that has no rounded number in it."""
    from symstat.api.net import Net

    if isinstance(given, Model | Net):
        given = given.solve()
    if isinstance(given, Solution):
        return _of_frame(given, {}, precise)
    if isinstance(given, CatalogueFormula):
        return _of_entry(given._case)
    if hasattr(given, "_combination"):
        return _of_own_quantities(given)
    raise InputError(
        "Expected a model, a net, the solution of either, an influence line, a catalogue entry, or the "
        f"name of an entry or a file. Found {type(given).__name__}."
    )


def is_entry(name: str | os.PathLike[str]) -> bool:
    """Whether a name is meant for the catalogue rather than for a file."""
    path = Path(name)
    dotted = path.name == name and path.suffix.lower() not in ("", ".toml")
    return isinstance(name, str) and (index.knows(name) or dotted and not os.path.exists(path))


def named_source(
    name: str | os.PathLike[str],
    settings: Mapping[Any, Any],
    case: str | None,
    keep: Callable[[Symbol], bool],
    precise: bool,
) -> Source:
    """A catalogue entry or a file, with `settings` and the `[values]` not to `keep` put in before solving."""
    from symstat.api.net import Net
    from symstat.nets.reader import is_net, read_net

    document = None if is_entry(name) else read_document(name)
    if case is not None and (document is None or is_net(document)):
        raise InputError("Only a frame has load cases.")
    if document is None:
        shapes = {key: value for key, value in settings.items() if _expr(value).has(X, oo)}
        source = _of_entry(evaluate(index.find(str(name)), shapes))
        return replace(source, pending={key: value for key, value in settings.items() if key not in shapes})
    data: Any = read_net(document) if is_net(document) else load_frame(name)
    brought = data.symbols.union(*(_expr(value).free_symbols for value in settings.values())) - {X}
    own = {key: value for key, value in settings.items() if Symbol(normalize(str(key)).strip()) in brought}
    mapping = read_settings(own, data.symbols)
    data = data.substitute(mapping)
    numbers = {symbol: value for symbol, value in data.values.items() if not keep(symbol)}
    mapping = {symbol: value.xreplace(numbers) for symbol, value in mapping.items()} | numbers
    data = data.substitute(numbers)
    if is_net(document):
        source = _of_own_quantities(Net._of(data).solve())
    else:
        source = _of_frame(Model._of(data).solve(case=case), mapping, precise)
    return replace(source, settings=mapping, pending={k: v for k, v in settings.items() if k not in own})


def _expr(setting: Any) -> Expr:
    return oo if is_infinity(setting) else Item(setting, Place("--set")).expr()


def _of_entry(case: Evaluation) -> Source:
    entry = case.entry
    unknown = {entry.root.unknown} if entry.root else set()
    if unknown & case.settings.keys():
        raise InputError(f"{listing(unknown)} is the unknown of {entry.name}, so it cannot be set.")
    return Source(
        lambda text: entries.combination(entry, text),
        frozenset(entry.symbols.keys() - unknown),
        {},
        entry.title,
        lambda: presentation.document(case),
        entry.name,
        entries.usual_quantities(entry),
        case.settings,
    )


def _of_own_quantities(solved: Any) -> Source:
    """A net's solution or an influence line."""
    from symstat.nets.working import document

    def combination(text: str) -> Combination:
        expr, formulas = solved._combination(text)
        return expr, {dummy: Operand(formula, Words(formula.name)) for dummy, formula in formulas.items()}

    if hasattr(solved, "_net"):
        net = solved._net
        return Source(
            combination, net.symbols, net.values, net.title, lambda: document(solved._form, []), "z(5)"
        )
    frame = solved._frame
    return Source(combination, frame.symbols, frame.values, frame.title, solved._derivation, "eta", ["eta"])


def _of_frame(solution: Solution, settings: Mapping[Symbol, Expr], precise: bool) -> Source:
    frame = solution._frame
    found: dict[Quantity, Operand] = {}

    def part(quantity: Quantity) -> Operand:
        if quantity not in found:
            at = None if quantity.at is None else quantity.at.xreplace(settings)
            formula = solution._formula(replace(quantity, at=at), numeric=True)
            is_factor = quantity.kind == "factor"
            found[quantity] = (
                _factor(formula, precise)
                if is_factor
                else Operand(formula, _label(quantity), {}, unit(quantity.kind, frame))
            )
        return found[quantity]

    def combination(text: str) -> Combination:
        expr, quantities = read_combination(text, frame)
        expr = substitute(expr, settings) if oo in settings.values() else expr
        return expr, {dummy: part(quantity) for dummy, quantity in quantities.items()}

    example = f"'M({','.join(frame.members[0].nodes)})'"
    return Source(combination, frame.symbols, frame.values, frame.title, solution._derivation, example)


def _factor(factor: Any, precise: bool) -> Operand:
    from symstat.analysis.buckling.designs.lowest import LowestFactor

    if factor.closed or not (precise or factor.expr.is_Function):
        return Operand(Formula(factor.name, factor.expr, factor.conditions), Words("factor"))
    solver, root = LowestFactor(factor.frame), Symbol("critical factor")  # no user's symbol has a space
    implicit = Implicit(
        solver, solver.symbols, "the frame is a mechanism there, or its loads do not buckle it"
    )
    return Operand(Formula(factor.name, root, solver.conditions), Words("factor"), {root: implicit})


def _label(quantity: Quantity) -> Expr:
    kind, nodes = quantity.kind, quantity.nodes
    if quantity.at is not None:
        return Words(str(quantity))
    if kind in END_FORCES or kind == "rot":
        return label(kind.replace("rot", "varphi"), *nodes)
    return label(kind[0], kind[1], *nodes)
