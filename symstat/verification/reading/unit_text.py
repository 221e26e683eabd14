r"""Recognise a printed unit, however it is braced: \text{kN/m}^2, {\rm kN\,m}, \mathrm{\frac{N}{m}}."""

from __future__ import annotations

import re
from typing import NamedTuple

_FORCES = {prefix + "N": prefix + "N" for prefix in ("", "da", "k", "M", "G")} | {
    "KN": "kN", "kp": "kgf", "Mp": "tf", "kgf": "kgf", "kg": "kgf", "t": "tf", "tf": "tf",
    "lb": "lbf", "lbs": "lbf", "lbf": "lbf", "kip": "kip", "kips": "kip",
}  # fmt: skip
_LENGTHS = {prefix + "m": prefix + "m" for prefix in ("", "μ", "m", "c", "d", "k")} | {
    "in": "inch",
    "ft": "ft",
}
WORDS = _FORCES | _LENGTHS | {prefix + "Pa": prefix + "Pa" for prefix in ("", "h", "k", "M", "G")} | {
    "psi": "psi", "ksi": "ksi", "psf": "lbf/ft**2", "ksf": "kip/ft**2", "plf": "lbf/ft", "klf": "kip/ft",
    "bar": "bar", "J": "J", "kJ": "kJ", "rad": "rad", "mrad": "mrad", "deg": "degree",
    "K": "dimensionless", "°C": "dimensionless",
}  # fmt: skip
"""pint's name for each word. A mass stands for its weight, and a temperature counts as a number."""

UNMISTAKABLE = re.compile(
    r"(?<![A-Za-z\\])(?:[kM]Nc?m{0,2}|Nmm?|[cm]m|[kMG]Pa|kips?|[pk]si|m?rad)(?![A-Za-z_])"
)
"""Units that nobody would take for a product of symbols, even in italics."""

_GAP = re.compile(r"(?:\s|~|\\[,;:! ])*")
_SIGN = re.compile(r"\\cdot|\\times|[*./-]")
_FONT = re.compile(r"\\(?:text|textrm|textnormal|textup|mathrm|mbox|operatorname)\s*\{|\{\s*\\rm(?![a-z])")
_OPENER = re.compile(r"(?:\\left)?([(\[])|\{")
_CLOSERS = {"(": re.compile(r"(?:\\right)?\)"), "[": re.compile(r"(?:\\right)?\]"), None: re.compile(r"\}")}
_FRACTION = re.compile(r"\\[dt]?frac\s*")
_SWITCH = re.compile(r"\\(?:rm|mathrm)\s+(?=[A-Za-z])")
_MICRO = re.compile(r"(?:\\mu|μ)\s*(?:m|\\(?:text|mathrm)\{m\})(?![A-Za-z])")
_CELSIUS = re.compile(
    r"(?:\{\})?\^?(?:°|\\circ|\{\\circ\})(?:\s|\\,)*(?:C|\\(?:text|mathrm)\{C\})(?![A-Za-z_])"
)
_WORD = re.compile(r"([A-Za-z]+)(?![A-Za-z_(])(?:(?<=m)')?")
_POWER = re.compile(r"\s*(?:\^|\*\*)\s*(?:\{\s*(-?[0-9])\s*\}|\((-?[0-9])\)|(-?[0-9]))")
_DEEPEST = 6


class Found(NamedTuple):
    powers: list[tuple[str, int]]
    end: int
    upright: bool

    @property
    def text(self) -> str:
        """As kN·m or N·mm^-2."""
        return "·".join(word if power == 1 else f"{word}^{power}" for word, power in self.powers)


def powers_of(text: str) -> list[tuple[str, int]]:
    """The reverse of `Found.text`."""
    parts = (part.partition("^") for part in text.split("·"))
    return [(word, int(power or 1)) for word, _, power in parts]


def pretty(text: str) -> str:
    """As kN·m or N/mm²."""
    raised = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
    words = [(w + str(abs(n)).translate(raised) * (abs(n) != 1), n) for w, n in powers_of(text)]
    return ("·".join(w for w, n in words if n >= 0) or "1") + "".join(f"/{w}" for w, n in words if n < 0)


def find(text: str, start: int) -> Found | None:
    """The longest unit that starts here. Its words are all upright, or none is."""
    if match := _CELSIUS.match(text, start):
        return Found([("°C", 1)], match.end(), True)
    if _OPENER.match(text, start) and not _FONT.match(text, start):
        return None
    return _product(text, start, False, 0)


def _skip(text: str, position: int) -> int:
    gap = _GAP.match(text, position)
    return gap.end() if gap else position


def _product(text: str, start: int, upright: bool, depth: int) -> Found | None:
    found = _factor(text, _skip(text, start), upright, depth) if depth < _DEEPEST else None
    while found:
        sign = _SIGN.match(text, position := _skip(text, found.end))
        if sign and sign[0] == "-" and not (upright and position == found.end):
            break  # kip-ft is a product, but elsewhere this is a minus
        more = _factor(text, _skip(text, sign.end()) if sign else position, upright, depth)
        if not more or more.upright != found.upright:
            break
        side = -1 if sign and sign[0] == "/" else 1
        found = Found(found.powers + [(w, side * n) for w, n in more.powers], more.end, found.upright)
    return found


def _factor(text: str, start: int, upright: bool, depth: int) -> Found | None:
    found, grouped = _base(text, start, upright, depth)
    if not found or not (match := _POWER.match(text, found.end)):
        return found
    first = 0 if grouped else len(found.powers) - 1
    power = int(next(filter(None, match.groups())))
    raised = [(word, n * power if place >= first else n) for place, (word, n) in enumerate(found.powers)]
    return Found(raised, match.end(), found.upright)


def _base(text: str, start: int, upright: bool, depth: int) -> tuple[Found | None, bool]:
    """A word or a group, and whether a power after it belongs to the whole and not to its last word."""
    if match := _MICRO.match(text, start):
        return Found([("μm", 1)], match.end(), upright or match[0].endswith("}")), False
    if match := _SWITCH.match(text, start):
        return _product(text, match.end(), True, depth + 1), False
    if match := _FRACTION.match(text, start):
        above = _base(text, match.end(), upright, depth + 1)[0]
        below = above and _base(text, _skip(text, above.end), upright, depth + 1)[0]
        if not (above and below and above.upright and below.upright):
            return None, False
        return Found(above.powers + [(word, -n) for word, n in below.powers], below.end, True), True
    if match := (font := _FONT.match(text, start)) or _OPENER.match(text, start):
        bracket = None if font else match[1]
        inner = _product(text, match.end(), upright or bool(font), depth + 1)
        closer = inner and _CLOSERS[bracket].match(text, _skip(text, inner.end))
        return inner._replace(end=closer.end()) if inner and closer else None, bool(bracket)
    match = _WORD.match(text, start)
    words = _split(match[1]) if match else []
    return Found([(word, 1) for word in words], match.end(), upright) if match and words else None, False


def _split(word: str) -> list[str]:
    """A word, or the force and the length of kNm."""
    if word in WORDS:
        return [word]
    pairs = ([force, word.removeprefix(force)] for force in _FORCES if word.startswith(force))
    return next((pair for pair in pairs if pair[1] in _LENGTHS and word != "tin"), [])
