"""The words that may stand beside a formula. Any others might change what it says, so they are refused."""

from __future__ import annotations

import re

KEYWORDS = ("for", "if", "when", "where", "with", "at", "and", "otherwise", "else", "elsewhere")
"""They lead to a condition, or stand for one."""
LAST_CASE = KEYWORDS[-3:]
_SENSES = {
    "up": r"up(?:wards?)?",
    "down": r"down(?:wards?)?",
    "to the right": r"to(?:wards)? the right|rightwards?",
    "to the left": r"to(?:wards)? the left|leftwards?",
    "clockwise": r"clockwise|cw",
    "counterclockwise": r"(?:counter|anti)[- ]?clockwise|ccw|acw",
    "in tension": r"(?:in )?tension|tensile",
    "in compression": r"(?:in )?compression|compressive",
    "sagging": "sagging",
    "hogging": "hogging",
}
_INITIALS = {"(T)": "in tension", "(C)": "in compression"}
DIRECTION = "|".join(_SENSES.values())
_PLAIN = """
a above again also an and ans answer are as at axial balance bar base beam before below bending boundary
buckling by cantilever case castigliano center centre check clamp clamped column compatibility condition
conditions continuity critical curve definition deflection diagram displacement due elastic end ends energy
eq eqn equation equations equilibrium euler everywhere exact expanding expected far field figure finally first
fixed force formula frame free from gives hence here hinge hinged hooke horizontal integrating integration is
it its joint law left line load loading loads macaulay max maximum maxwell member method mid middle midpoint
midspan min minimum mohr moment moments near node now of ok on ordinate overhang parts pin pinned point prop
propped qed reaction reactions rearranging redundant required result right roller root rotation rule s second
section see segment shear side similarly simple simplifying simply slope so solution solving span statics
step substituting substitution superposition support supported supports symmetry table that the then theorem
theory therefore this throughout thus tip to total under uniform using value vertical virtual wall whence
which work
"""
_PLAIN_WORDS = frozenset(_PLAIN.split())
_REFERENCE = re.compile(
    r"(eq|eqn|equation|table|figure|case|step|section)\.?[\s~]*\(?[0-9.]+\)?|(?<=\s)\([0-9.]+\)"
)
_WAY = re.compile(r"\b(?:left|right)\b(?![- ](?:end|support|span|side|of)\b)")


def bare(words: str) -> str:
    """Without capitals, and without the brackets and stops round them."""
    return " ".join(words.replace("~", " ").casefold().strip(" \n()[],.;:").split())


def direction(words: str) -> str:
    """The direction that the words name, or nothing."""
    text = bare(words).removeprefix("acting ")
    named = (sense for sense, pattern in _SENSES.items() if re.fullmatch(pattern, text))
    return next(named, _INITIALS.get(words.strip(" ~.,"), ""))


def is_remark(words: str) -> bool:
    """Whether they only say where or why, as "at the fixed end" and "by symmetry" do."""
    text = _REFERENCE.sub("eq", re.sub(r"(?<=\w\s)[A-Z]{1,2}\b", "a", words).casefold())
    found = re.findall(r"[^\s~(),.;:'’-]+", text)
    return bool(found) and _PLAIN_WORDS.issuperset(found) and not _WAY.search(text)
