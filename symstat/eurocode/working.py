"""The steps of a check by EN 1993-1-1: a summary for the terminal, and the report with its rules."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from symstat.analysis.nonlinear.second_order_working import titled
from symstat.core.errors import listing
from symstat.core.text.digits import DRAWN, ROUGH, number
from symstat.eurocode import rules
from symstat.eurocode import rules_working as eurocode_rules
from symstat.eurocode.check import NOT_CHECKED, FrameCheck
from symstat.eurocode.combination import AMPLIFIED, FIRST, FORMS, SECOND, Combination
from symstat.eurocode.resistance import MemberCheck, section_check
from symstat.eurocode.shapes import departures
from symstat.model.quantity import unit
from symstat.working import layout
from symstat.working.figures import DisplacedShape, FrameDrawing
from symstat.working.steps import Cell, Derivation, Heading, Step, figure, label, sentence, table, text
from symstat.working.structure import describe

_ALPHA, _N, _M = label("alpha", "cr"), label("N", "Ed"), label("M", "Ed")
_MOST_DRAWN = 60


def summary(verification: FrameCheck) -> list[Step]:
    steps: list[Step] = [Heading(verification.frame.title)] if verification.frame.title else []
    for case in verification.combinations:
        steps += _combination(case, drawn=False)
    return [*steps, *_verdict(verification)]


def document(verification: FrameCheck) -> Derivation:
    steps = [*_verdict(verification), *describe(verification.frame), *_sections(verification.combinations[0])]
    steps += eurocode_rules.stated(verification)
    for case in verification.combinations:
        steps += _combination(case, drawn=len(verification.frame.members) <= _MOST_DRAWN)
    title = verification.frame.title or "Plane frame"
    return Derivation(title, tuple(steps), "In-plane check by EN 1993-1-1")


def _digits(value: float | None, digits: int = DRAWN) -> Cell:
    return "" if value is None else float(number(value, digits))


def _used(utilisation: float) -> str:
    """Three decimals; what fails is never rounded down to 1."""
    return f"{utilisation:.3f}" if utilisation <= 1 else f"{max(utilisation, 1.001):.3f} fails"


def _verdict(verification: FrameCheck) -> Iterator[Step]:
    yield Heading("Result")
    for case in verification.combinations:
        if case.failure:
            yield text(f"FAILS under {case.name}: {case.failure}.")
            continue
        kinds = (("cross-section", case.sections), ("member check", case.members))
        found = [(c.utilisation, kind, index) for kind, checks in kinds for index, c in checks.items()]
        utilisation, kind, index = max(found, key=lambda check: round(check[0], 9))
        yield text(
            f"{'Passes' if case.passed else 'FAILS'} under {case.name}: the greatest utilisation is "
            f"{_used(utilisation).split()[0]}, in the {kind} of {verification.frame.members[index].name}."
        )
    yield text(f"Not checked: {'; '.join(NOT_CHECKED)}.")
    yield from (text("Note: ", note) for note in verification.notes)


def _sections(case: Combination) -> Iterator[Step]:
    steel, members = case.steel, case.start.model.frame.members
    rows = []
    for index, section in steel.sections.items():
        bends = np.inf > section.W
        W: list[Cell] = [section.W, "plastic" if section.plastic else "elastic"] if bends else ["", ""]
        resistances = [section.N_Rk, section.M_Rk if bends else ""]
        rows.append([members[index].name, section.A, *W, section.fy, section.curve or "", *resistances])
    header = ["Member", rules.A, rules.W, "", rules.f_y, "Curve", rules.N_Rk, rules.M_Rk]
    yield table(header, rows, "Sections")
    said = "The partial factors are {} = {} and {} = {}."
    yield sentence(said, rules.gamma_M0, steel.gamma_M0, rules.gamma_M1, steel.gamma_M1)


def _combination(case: Combination, drawn: bool) -> Iterator[Step]:
    yield Heading(f"Under {case.name}")
    if factors := case.factors:
        yield sentence("Loads: {}.", " + ".join(f"{number(k)} × {name}" for name, k in factors.items()))
    yield _classification(case)
    if case.failure:
        yield text(f"The check stops here: {case.failure}.")
        return
    yield from _imperfections(case)
    yield from _comparison(case)
    if drawn:
        yield _drawings(case)
    yield from _checks(case)


def _classification(case: Combination) -> Step:
    if case.start.factor is None:
        return text("These loads cannot buckle the frame: first-order analysis is permitted, 5.2.1(3).")
    verdict = {
        FIRST: f" is at least {case.limit}: first-order analysis is permitted, 5.2.1(3).",
        AMPLIFIED: f" is below {case.limit}, so first-order analysis is not enough, 5.2.1(3). "
        f"It is at least {rules.AMPLIFIED_SWAY}: a regular frame may amplify its sway effects "
        f"by {number(case.amplification or 1, DRAWN)}, {case.amplifying_clause}.",
        SECOND: f" is below {case.limit}: a plastic design needs a full second-order analysis, 5.2.1(3)."
        if case.plastic
        else f" is below {rules.AMPLIFIED_SWAY}: a full second-order analysis is required, "
        f"{case.amplifying_clause}.",
    }
    return text(_ALPHA, " = ", _digits(case.start.factor, 5), verdict[case.permitted])


def _imperfections(case: Combination) -> Iterator[Step]:
    sway, results = case.sway, case.analyses[SECOND]
    force = unit("N", results.frame)
    yield Heading(f"Imperfections, {FORMS[case.form]}", 2)
    if sway:
        given = f"h = {number(sway.h, DRAWN)} m and m = {sway.m}"
        alphas = (rules.alpha_h, f"{sway.alpha_h:.3f}", rules.alpha_m, f"{sway.alpha_m:.3f}")
        loads = (f"{number(sway.V, DRAWN)} {force}", f"{number(sway.phi * sway.V, ROUGH)} {force}")
        yield sentence(
            "Sway, 5.3.2(3)a: {} give {} = {}, {} = {} and {} = 1/{}. "
            "The vertical load of {} then acts like a horizontal one of {}.",
            *(given, *alphas, rules.phi, f"{1 / sway.phi:.1f}", *loads),
        )
        yield text(
            f"The horizontal load, {number(abs(sway.H), DRAWN)} {force}, is ",
            f"at least {rules.NEGLIGIBLE_SWAY} of the vertical: 5.3.2(4)B lets a building leave the sway "
            "out, but it is kept."
            if sway.negligible
            else f"less than {rules.NEGLIGIBLE_SWAY} of the vertical, so the sway must be kept, 5.3.2(4)B.",
        )
    else:
        yield text("The frame has no height, so it has no sway imperfection.")
    if case.bows:
        yield _bows(case)
    elif not case.members:
        yield text("No member is compressed.")
    if case.shapes:
        yield _shapes(case)
    if case.kinks:
        slopes = listing(dict.fromkeys(f"1/{1 / turn:.0f}" for turn in sorted(map(abs, case.kinks.values()))))
        said = "Kinks, 5.3.2(5)B and 5.3.3(4): compressed lines zigzag between their joints by {}."
        yield sentence(said, slopes)


def _shapes(case: Combination) -> Step:
    members, rows = case.start.model.frame.members, []
    unique = any(shape.member is not None for shape in case.shapes)
    for shape in case.shapes:
        row = [shape.mode.number, _digits(shape.mode.factor), shape.rule, f"1/{1 / shape.amplitude:.0f}"]
        name = "" if shape.member is None else members[shape.member].name
        rows.append(row + [name, _digits(shape.slenderness), _digits(shape.e0)] * unique)
    critical = ["Critical member", label("lambdabar"), titled(label("e", 0), "ux", case.analyses[SECOND])]
    header = ["Mode", _ALPHA, "Rule", "Greatest slope", *critical * unique]
    return table(header, rows, "Imperfections shaped as buckling modes")


def _bows(case: Combination) -> Step:
    results, rows = case.analyses[SECOND], []
    for bow, sign in zip(case.bows, case.governing.bows, strict=True):
        direction = _towards(sign * bow.run.chord(case.start.model)) if sign else ""
        rows.append(["-".join(bow.run.nodes), bow.curve, f"L/{bow.ratio}", _digits(bow.rise), direction])
    header = ["Member", "Curve", "Table 5.1", titled(label("e", 0), "ux", results), "Governing direction"]
    return table(header, rows, "Bows of the compressed members, 5.3.2(3)b")


def _towards(chord: np.ndarray) -> str:
    """The direction to the left of a chord, by its larger part."""
    x, y = -chord[1], chord[0]
    return ("+x" if x > 0 else "-x") if abs(x) >= abs(y) else ("+y" if y > 0 else "-y")


def _comparison(case: Combination) -> Iterator[Step]:
    members, count = case.start.model.frame.members, len(case.arrangements)
    overall = case.governing.overall
    parts = [f"the sway towards {'+' if overall.sway > 0 else '-'}x"] if overall.sway else []
    parts += [f"the shape of mode {listing(s.mode.number for s in overall.shapes)}"] if overall.shapes else []
    parts += ["the kinks"] * overall.kinked
    leaning = f", with {' and '.join(parts)}" if parts else ""
    yield Heading("The analyses side by side", 2)
    yield text(
        f"Of {count} unfavourable arrangement{'s' * (count > 1)} of the imperfections, this is the one that "
        f"strains a cross-section most{leaning}. The forces are those at each member's worst section."
    )
    rows: list[list[Cell]] = []
    for index in case.steel.sections:
        checks = [section_check(results, index, case.steel) for results in case.analyses.values()]
        cells = [(_digits(c.N_Ed), _digits(c.M_Ed), f"{c.utilisation:.3f}") for c in checks]
        rows.append([members[index].name, *(cell for triple in cells for cell in triple)])
    results = case.analyses[SECOND]
    compared = table(["Member", *[label("N"), label("M"), "Used"] * len(case.analyses)], rows)
    caption = f"N in {unit('N', results.frame)} and M in {unit('M', results.frame)}"
    yield replace(compared, caption=caption, groups=(("", 1), *((name, 3) for name in case.analyses)))
    moved = [[name, *map(_digits, results.farthest())] for name, results in case.analyses.items()]
    header = ["Analysis", *(titled(label(kind), kind, results) for kind in ("ux", "uy"))]
    yield table(header, moved, "Greatest displacements")


def _drawings(case: Combination) -> Step:
    model, frame = case.start.model, case.start.model.frame
    overall, xi, curves = case.governing.overall, np.linspace(0, 1, 21)[:, None], {}
    flaw = case.flaw(overall, case.governing.bows)
    bent = departures(case.modes, overall, xi) if overall.shapes else {}
    for index, member in enumerate(frame.members):
        bow = bent.get(index, 4 * xi * (1 - xi) * flaw.rises.get(index, 0.0)) * model.normal(index)
        bow += flaw.turns.get(index, 0.0) * (xi - 0.5) * model.length(index) * model.normal(index)
        moved = (1 - xi) * flaw.shifts[member.i] + xi * flaw.shifts[member.j] + bow
        curves[index] = np.hstack([xi * model.length(index), moved]).tolist()
    drawings = [FrameDrawing(frame, {}, "Imperfections", shape=DisplacedShape(curves))]
    for name, results in case.analyses.items():
        title, moments = (label("M"), f" [{unit('M', frame)}], {name}"), layout.diagram(results, "moment", {})
        drawings.append(FrameDrawing(frame, {}, title, names=False, diagram=moments))
    caption = "The governing imperfections, enlarged, and the moments on the tension side"
    return figure(*drawings, caption=caption, columns=layout.columns(frame, {}))


def _checks(case: Combination) -> Iterator[Step]:
    members, results = case.start.model.frame.members, case.analyses[SECOND]
    forces = [titled(_N, "N", results), titled(_M, "M", results)]
    yield Heading("Checks", 2)
    rows = [
        [members[index].name, *map(_digits, (c.at, c.N_Ed, c.M_Ed)), _used(c.utilisation)]
        for index, c in sorted(case.sections.items())
    ]
    caption = "Cross-sections, 6.2.1(7): nonlinear forces, with the imperfections that are worst for each"
    yield table(["Member", "at x", *forces, "Utilisation"], rows, caption)
    if case.members:
        factors = [label("lambdabar"), label("chi"), label("C", "my"), label("k", "yy")]
        header = ["Member", "Check", _N, _M, "Mode", label("N", "cr"), label("L", "cr"), *factors, "Used"]
        rows = [[members[index].name, *_member_cells(c)] for index, c in sorted(case.members.items())]
        caption = "Compressed members, 6.3: the worst check of each, in first order (I) or second (II)"
        yield table(header, rows, caption)


def _member_cells(c: MemberCheck) -> Iterator[Cell]:
    yield from (f"{c.equation} {'I' * c.order}", _digits(c.N_Ed), _digits(c.M_Ed))
    yield from (c.mode or "", _digits(c.N_cr), _digits(c.L_cr), f"{c.slenderness:.3f}", f"{c.chi:.3f}")
    yield from (f"{factor:.3f}" if c.k_yy else "" for factor in (c.C_my, c.k_yy))
    yield _used(c.utilisation)
