"""The clauses of EN 1993-1-1 in the report: the very rules and tables that the check evaluates."""

from __future__ import annotations

from collections.abc import Iterator

from symstat.core.text.digits import percent
from symstat.eurocode import modes, rules
from symstat.eurocode.check import FrameCheck
from symstat.eurocode.rules import Rule
from symstat.working.steps import Heading, Step, equation, label, sentence, table, text


def stated(verification: FrameCheck) -> Iterator[Step]:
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
    bow = (rules.e_0, f", table 5.1, {'plastic' if plastic else 'elastic'}")
    return table(["Buckling curve", *rules.BOWS], [[bow, *bows], [(rules.alpha, ", table 6.1"), *factors]])


def _imperfections(unique: bool) -> Iterator[Step]:
    yield Heading("Imperfections, 5.3.2", 2)
    yield from _equations(rules.sway, rules.height_factor, rules.column_factor)
    said = (
        "{} is the height of the compressed columns in metres. {} counts the columns that carry at least "
        "half the mean load, in the storey that has fewest. As loads, 5.3.2(7), the sway is a pair of "
        "forces {} on each column."
    )
    yield sentence(said, rules.h, rules.m, rules.phi * rules.N_Ed)
    if unique:
        said = (
            "In place of the sway and the bows, 5.3.2(11) takes {} times a buckling mode, in either sense. "
            "{} is the mode's own moment, and {} its axial force, at the critical cross-section. The sway "
            "alone is tried as well."
        )
        yield sentence(said, label(rules.mode_amplitude.name), rules.M_cr, rules.N_cr)
        yield from _equations(rules.mode_amplitude, rules.mode_bow)
    else:
        yield sentence(
            "Each member is checked with the sway and all the bows in the directions that are worst for it, "
            "5.3.1(3). Every compressed member has a parabolic bow {}, which acts like a load that its ends "
            "hold in balance:",
            rules.e_0,
        )
        yield from _equations(rules.bow_load)
    yield text(
        "A mode that moves joints in a way that these do not excite, as a lattice column's does, gets an "
        f"overall bow: its shape, as steep as a half sine of L/{rules.OVERALL_BOW}, 5.3.3(1) and 6.4.1(1). "
        "Compressed members in a line are also tried alone as a zigzag between their joints: as steep as the "
        f"sway, 5.3.2(5)B, and with 1/{rules.SPLICE} of their force across a hinged splice, 5.3.3(4)."
    )


def _resistance() -> Iterator[Step]:
    yield Heading("Cross-sections, 6.2.1(7)", 2)
    yield sentence("The utilisation {} must not exceed 1.", label(rules.section.name))
    yield from _equations(rules.section, rules.axial_resistance, rules.bending_resistance)
    yield Heading("Members, 6.3.1 and 6.3.3", 2)
    yield from _equations(rules.slenderness, rules.curve, rules.reduction, rules.column, rules.beam_column)
    yield from _equations(rules.plastic_interaction, rules.elastic_interaction)
    M_h, M_s = label("M", "h"), label("M", "s")
    yield sentence(
        "A member has end moments {} and {}, and {} in its span. With {} = {} where the end moment is the "
        "greater, and else with its reciprocal {}:",
        *(M_h, rules.psi * M_h, M_s, rules.alpha_s, M_s / M_h, rules.alpha_h),
    )
    yield from _equations(rules.end_moment_factor, rules.span_moment_factor)
    sways = f"at least {rules.SWAY_FACTOR} where the member's chord turns as it buckles"
    yield sentence("{} is 1 unless the moments lie on one line or parabola, and {}.", rules.C_my, sways)
    said = (
        "Each member takes the worst of three checks. The first is 6.61 under first-order forces, 5.2.2(8). "
        "There {} is the member's force in the lowest mode that turns its chord, or in which its compression "
        "does {} of the work of the leading member's. The second is 6.46, for the lowest mode that strains "
        "it {} as much as those members. The third is 6.61 under the second-order axial force, with the bows "
        "that compress it most and the critical force of the pinned column, 5.2.2(7)b. No {} exceeds the "
        "pinned column's unless the frame's lowest mode does."
    )
    yield sentence(said, rules.N_cr, percent(modes.WORK), percent(modes.STRAIN), rules.N_cr)
