"""Judge a matrix entry by entry, and say which convention would mend it."""

from __future__ import annotations

from dataclasses import replace
from itertools import product

from sympy import Expr, ImmutableMatrix

from symstat.verification.findings import Outcome, Sentence, worst
from symstat.verification.judging import diagnosis
from symstat.verification.judging.links import ChainLink
from symstat.verification.proving.identity import compare
from symstat.verification.reading.tree import constant
from symstat.verification.target import Target

_MOST_FLIPPED = 10  # rows of a matrix in which every choice of senses is tried


def judge_matrices(link: ChainLink) -> Outcome:
    claimed, derived, target = link.claimed.printed, link.derived.printed, link.target
    shapes = [
        "a {}×{} matrix".format(*m.shape) if m.is_Matrix else "a single formula" for m in (claimed, derived)
    ]
    if shapes[0] != shapes[1]:
        return Outcome("refuted", ((f"It is {shapes[0]}, but should be {shapes[1]}.",),))
    outcomes = {}
    for i, j in product(*map(range, claimed.shape)):
        entry = replace(
            link, tree=constant(claimed[i, j]), claimed=link.claimed[i, j], derived=link.derived[i, j]
        )
        if link.tree.kind == "matrix":
            tree = link.tree.parts[i].parts[j]
            entry = replace(entry, tree=tree, claimed=target.loosen(tree))
        outcomes[i, j] = entry.judge(explain=False)
    wrong = [place for place, outcome in outcomes.items() if outcome.verdict == "refuted"]
    if not wrong:
        return worst(list(outcomes.values()))
    names = {(i, j): f"({i + 1},{j + 1})" for i, j in wrong}
    count = "The wrong entry is" if len(wrong) == 1 else f"The {len(wrong)} wrong entries are"
    findings: list[Sentence] = [(f"{count} {', '.join(names.values())}, by row and column.",)]
    findings += [(f"Entry {names[p]} is ", claimed[p], ", but should be ", derived[p], ".") for p in wrong]
    first = outcomes[wrong[0]]
    findings += [(f"Entry {names[wrong[0]]}: ", *first.findings[0])]
    causes = _matrix_causes(claimed, derived, wrong, target)
    return Outcome("refuted", tuple(findings), causes, first.counterexample)


def _matrix_causes(
    claimed: ImmutableMatrix, derived: ImmutableMatrix, wrong: list[tuple[int, int]], target: Target
) -> dict[str, Sentence]:
    def same(a: Expr, b: Expr) -> bool:
        return compare(a, b, target.domain).holds

    causes: dict[str, Sentence] = {}
    filled = [(i, j) for i, j in product(*map(range, derived.shape)) if derived[i, j] != 0]
    if all(same(-claimed[place], derived[place]) for place in wrong):
        causes["term"] = ("wrong signs: each wrong entry is right in size.",)
        if wrong == filled:
            return dict([diagnosis.OPPOSITE])
        small = derived.is_square and derived.rows <= _MOST_FLIPPED
        for senses in product((1, -1), repeat=derived.rows) if small else ():
            flipped = [(i, j) for i, j in filled if senses[i] != senses[j]]
            if 2 * senses.count(-1) <= len(senses) and wrong == flipped:
                dofs = [sense * (index + 1) for index, sense in enumerate(senses)]
                said = f"the opposite sign convention for some displacements: it holds with dofs = {dofs}."
                return {"sign": (said,)}
    elif len(wrong) == 1:
        (place,) = wrong
        causes = diagnosis.causes(
            constant(claimed[place]), claimed[place], derived[place], target.domain, target.source.roles(), {}
        )
    if derived.is_square and any(
        same(derived[i, j], derived[j, i]) and not same(claimed[i, j], claimed[j, i]) for i, j in wrong
    ):
        causes["symmetry"] = ("it is not symmetric, so no sign convention can make it right.",)
    return causes
