"""The clauses of EN 1993-1-1 in the report: the very rules and tables that the check evaluates."""

from __future__ import annotations

from collections.abc import Iterator

from symstat.eurocode import modes, rules
from symstat.eurocode.check import Verification
from symstat.eurocode.rules import Rule
from symstat.working.steps import Heading, Step, equation, label, table, text


def stated(verification: Verification) -> Iterator[Step]:
    cases = verification.combinations
    yield Heading("The rules applied")
    yield text(
        "The analysis is elastic. The frame must pass two verifications: its cross-sections under "
        "nonlinear forces with the imperfections, 5.2.2(7)a, and its members by 6.3."
    )
    if any(case.amplification for case in cases):
        yield text("Where sway effects may be amplified, the factor is")
        yield from _equations(rules.amplification)
    yield _curves(cases[0].plastic)
    yield from _imperfections(cases[0].form == "mode")
    yield from _resistance()


def _equations(*chosen: Rule) -> Iterator[Step]:
    return (equation(label(rule.name), rule.expr, note=rule.note) for rule in chosen)


def _curves(plastic: bool) -> Step:
    bows = [f"L/{ratios[plastic]}" for ratios in rules.BOWS.values()]
    factors = [rules.IMPERFECTION_FACTORS[name] for name in rules.BOWS]
    return table(
        ["Buckling curve", *rules.BOWS],
        [
            [(rules.e_0, f", table 5.1, {'plastic' if plastic else 'elastic'}"), *bows],
            [(rules.alpha, ", table 6.1"), *factors],
        ],
    )


def _imperfections(unique: bool) -> Iterator[Step]:
    yield Heading("Imperfections, 5.3.2", 2)
    yield from _equations(rules.sway, rules.height_factor, rules.column_factor)
    yield text(
        rules.h, " is the height of the compressed columns in metres. ", rules.m, " counts the columns that "
        "carry at least half the mean load, in the storey that has fewest. As loads, 5.3.2(7), the sway is a "
        "pair of forces ", rules.phi * rules.N_Ed, " on each column.",
    )  # fmt: skip
    if unique:
        yield text(
            "In place of the sway and the bows, 5.3.2(11) takes ", label(rules.mode_amplitude.name),
            " times a buckling mode, in either sense. ", rules.M_cr, " is the mode's own moment, and ",
            rules.N_cr, " its axial force, at the critical cross-section. The sway alone is tried as well.",
        )  # fmt: skip
        yield from _equations(rules.mode_amplitude, rules.mode_bow)
    else:
        yield text(
            "Each member is checked with the sway and all the bows in the directions that are worst for it, "
            "5.3.1(3). Every compressed member has a parabolic bow ", rules.e_0, ", which acts like a load "
            "that its ends hold in balance:",
        )  # fmt: skip
        yield from _equations(rules.bow_load)
    yield text(
        "A mode that moves joints in a way that these do not excite, as a lattice column's does, gets an "
        f"overall bow: its shape, as steep as a half sine of L/{rules.OVERALL_BOW}, 5.3.3(1) and 6.4.1(1). "
        "Compressed members in a line are also tried alone as a zigzag between their joints: as steep as the "
        f"sway, 5.3.2(5)B, and with 1/{rules.SPLICE} of their force across a hinged splice, 5.3.3(4)."
    )


def _resistance() -> Iterator[Step]:
    yield Heading("Cross-sections, 6.2.1(7)", 2)
    yield text("The utilisation ", label(rules.section.name), " must not exceed 1.")
    yield from _equations(rules.section, rules.axial_resistance, rules.bending_resistance)
    yield Heading("Members, 6.3.1 and 6.3.3", 2)
    yield from _equations(rules.slenderness, rules.curve, rules.reduction, rules.column, rules.beam_column)
    yield from _equations(rules.plastic_interaction, rules.elastic_interaction)
    yield text(
        "A member has end moments ", label("M", "h"), " and ", rules.psi * label("M", "h"), ", and ",
        label("M", "s"), " in its span. With ", rules.alpha_s, " = ", label("M", "s") / label("M", "h"),
        " where the end moment is the greater, and else with its reciprocal ", rules.alpha_h, ":",
    )  # fmt: skip
    yield from _equations(rules.end_moment_factor, rules.span_moment_factor)
    yield text(
        rules.C_my, " is 1 unless the moments lie on one line or parabola, and at least "
        f"{rules.SWAY_FACTOR} where the member's chord turns as it buckles.",
    )  # fmt: skip
    yield text(
        "Each member takes the worst of three checks. The first is 6.61 under first-order forces, 5.2.2(8). "
        "There ", rules.N_cr, " is the member's force in the lowest mode that turns its chord, or in which "
        f"its compression does {modes.WORK:.0%} of the work of the leading member's. The second is 6.46, for "
        f"the lowest mode that strains it {modes.STRAIN:.0%} as much as those members. The third is 6.61 "
        "under the second-order axial force, with the bows that compress it most and the critical force "
        "of the pinned column, 5.2.2(7)b. No ", rules.N_cr, " exceeds the pinned column's unless the "
        "frame's lowest mode does.",
    )  # fmt: skip
