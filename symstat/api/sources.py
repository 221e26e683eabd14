"""Whatever a kernel can be made of, behind one face: frames, nets, influence lines and catalogue entries."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from sympy import Expr, Symbol, oo

from symstat.catalogue import presentation
from symstat.catalogue.evaluation import Evaluation
from symstat.core.algebra.formula import Formula
from symstat.core.errors import InputError, listing
from symstat.core.text.arithmetic import substitute
from symstat.kernels import entries
from symstat.kernels.subject import Implicit, Operand, Subject, combined, expressions
from symstat.kernels.substitution import settled
from symstat.model.frame import Frame
from symstat.model.quantity import END_FORCES, Quantity, read_combination, unit
from symstat.model.values import read_settings
from symstat.nets.net import CableNet
from symstat.working.steps import Derivation, Words, label

Combination = tuple[Expr, Mapping[Symbol, Operand]]


@dataclass(frozen=True)
class KernelSource:
    combination: Callable[[str], Combination]
    symbols: frozenset[Symbol]
    values: Mapping[Symbol, Expr]
    title: str
    derivation: Callable[[], Derivation]  # the working that a report puts before a chart
    example: str  # a quantity, for messages
    usual: Sequence[str] = ()  # the quantities where none are named
    settings: Mapping[Symbol, Expr] = field(default_factory=dict)
    pending: Mapping[str, object] = field(default_factory=dict)  # settings that await the quantities' symbols

    def subject(self, quantities: str | Sequence[str] | None) -> Subject:
        given = self.usual if quantities is None else quantities
        texts = [given] if isinstance(given, str) else given
        if not isinstance(texts, Sequence) or not texts or not all(isinstance(text, str) for text in texts):
            raise InputError(f"Name a quantity, such as {self.example} (--get on the command line).")
        parts = [combined(text.strip(), *self.combination(text)) for text in texts]
        implicit = {symbol: implicit for part in parts for symbol, implicit in part.implicit.items()}
        formulas, units = tuple(part.formula for part in parts), {part.unit for part in parts}
        exprs = expressions(formulas)
        symbols = self.symbols.union(*(expr.free_symbols for expr in set(exprs))).difference(implicit)
        labels = tuple(part.label for part in parts)
        shared = max(units) if len(units) == 1 else ""
        subject = Subject(formulas, symbols, self.values, implicit, labels, {}, self.title, shared)
        return settled(settled(subject, read_settings(self.pending, symbols)), self.settings)


def of_entry(case: Evaluation) -> KernelSource:
    entry = case.entry
    unknown = {entry.root.unknown} if entry.root else set()
    if unknown & case.settings.keys():
        raise InputError(f"{listing(unknown)} is the unknown of {entry.name}, so it cannot be set.")
    return KernelSource(
        lambda text: entries.combination(entry, text),
        frozenset(entry.symbols.keys() - unknown),
        {},
        entry.title,
        lambda: presentation.document(case),
        entry.name,
        entries.usual_quantities(entry),
        case.settings,
    )


def of_formulas(
    data: Frame | CableNet,
    read: Callable[[str], tuple[Expr, Mapping[Symbol, Formula]]],
    derivation: Callable[[], Derivation],
    example: str,
) -> KernelSource:
    """A net's solution or an influence line, which can `read` an expression of its own quantities."""

    def combination(text: str) -> Combination:
        expr, formulas = read(text)
        return expr, {dummy: Operand(formula, Words(formula.name)) for dummy, formula in formulas.items()}

    return KernelSource(combination, data.symbols, data.values, data.title, derivation, example)


def of_frame(
    frame: Frame,
    solved: Callable[[Quantity], Formula],
    derivation: Callable[[], Derivation],
    settings: Mapping[Symbol, Expr],
    precise: bool,
) -> KernelSource:
    """`settings` were made in the frame, and are still to be made in the quantities."""

    @cache
    def part(quantity: Quantity) -> Operand:
        at = None if quantity.at is None else quantity.at.xreplace(settings)
        formula = solved(replace(quantity, at=at))
        if quantity.kind == "factor":
            return _factor(formula, precise)
        return Operand(formula, _label(quantity), {}, unit(quantity.kind, frame))

    def combination(text: str) -> Combination:
        expr, quantities = read_combination(text, frame)
        expr = substitute(expr, settings) if oo in settings.values() else expr
        return expr, {dummy: part(quantity) for dummy, quantity in quantities.items()}

    example = f"'M({','.join(frame.members[0].nodes)})'"
    return KernelSource(combination, frame.symbols, frame.values, frame.title, derivation, example)


def _factor(factor: Formula, precise: bool) -> Operand:
    from symstat.analysis.buckling.designs.lowest import LowestFactor
    from symstat.analysis.buckling.factor import Factor

    assert isinstance(factor, Factor)
    if factor.closed or not (precise or factor.expr.is_Function):
        return Operand(Formula(factor.name, factor.expr, factor.conditions), Words("factor"))
    solver, root = LowestFactor(factor.frame), Symbol("critical factor")  # no user's symbol has a space
    missing = "the frame is a mechanism there, or its loads do not buckle it"
    implicit = Implicit(solver, solver.symbols, missing)
    return Operand(Formula(factor.name, root, solver.conditions), Words("factor"), {root: implicit})


def _label(quantity: Quantity) -> Expr:
    kind, nodes = quantity.kind, quantity.nodes
    if quantity.at is not None or quantity.is_overall:
        return Words(str(quantity))
    if kind in END_FORCES or kind == "rot":
        return label(kind.replace("rot", "varphi"), *nodes)
    return label(kind[0], kind[1], *nodes)
