"""The numbers and units of the siunitx package, as the LaTeX that they print."""

from __future__ import annotations

import re

from symstat.core.errors import InputError
from symstat.verification.reading.groups import argument, option
from symstat.verification.reading.unit_text import WORDS

COMMANDS = ("SI", "qty", "num", "si", "unit", "ang")
_PREFIXES = {
    "micro": r"\mu ", "milli": "m", "centi": "c", "deci": "d", "deca": "da", "deka": "da", "hecto": "h",
    "kilo": "k", "mega": "M", "giga": "G",
}  # fmt: skip
_UNITS = {word: word for word in WORDS} | {
    "newton": "N", "meter": "m", "metre": "m", "pascal": "Pa", "joule": "J", "radian": "rad", "kelvin": "K",
    "degree": "deg", "celsius": "K", "degreeCelsius": "K", "gram": "g", "kilogram": "kg", "tonne": "t",
    "inch": "in", "foot": "ft", "feet": "ft", "pound": "lb", "um": r"\mu m",
}  # fmt: skip
_BEFORE, _AFTER = {"square": 2, "cubic": 3}, {"squared": 2, "cubed": 3}
_NUMBER = re.compile(r"([-+]?)([0-9]*[.,]?[0-9]+)?(?:[eEdD]\+?(-?[0-9]+))?")
_PART = re.compile(r"\\(tothe|raiseto)\s*\{(-?[0-9])\}|\\([A-Za-z]+)\s*|\\.|.", re.DOTALL)


def printed(command: str, text: str, start: int) -> tuple[str, int]:
    """What one of the `COMMANDS` prints, with its arguments at `start`, and where they end."""
    options, start = option(text, start)
    if re.search("round|prefix|drop|sticky", options):
        raise InputError(f"the options of \\{command} change what it prints")
    first, end = argument(text, start)
    if command in ("si", "unit"):
        return _unit(first), end
    if command in ("num", "ang"):
        return _number(first) + r"^\circ " * (command == "ang"), end
    second, end = argument(text, end)
    return _number(first) + _unit(second), end


def _number(text: str) -> str:
    match = _NUMBER.fullmatch(re.sub(r"\s|\\,", "", text).replace("{,}", ","))
    if not match or not (match[2] or match[3]):
        raise InputError(f"'{text}' is not a number that siunitx prints plainly")
    sign, digits, exponent = match.groups("")
    factors = [digits.replace(",", "."), exponent and f"10^{{{exponent}}}"]
    product = r" \cdot ".join(filter(None, factors))
    return f" {sign}{{{product}}}" if digits and exponent else f" {sign}{product}"


def _unit(text: str) -> str:
    parts: list[str] = []
    prefix, power, last = "", 1, 1
    for match in _PART.finditer(text):
        name = match[1] or match[3]
        if name in _PREFIXES:
            prefix = _PREFIXES[name]
        elif name in ("per", "raiseto", *_BEFORE):
            power *= -1 if name == "per" else _BEFORE.get(name) or int(match[2] or 1)
        elif name in ("tothe", *_AFTER) and parts:
            parts[-1] = f"^{{{last * (_AFTER.get(name) or int(match[2] or 1))}}} "
        elif name in _UNITS:
            parts += [f" {prefix}{_UNITS[name]}", f"^{{{power}}} " * (power != 1)]
            prefix, power, last = "", 1, power
        elif name in (None, "cdot") and power == 1:
            parts.append(prefix + match[0])
            prefix = ""
        else:
            raise InputError(f"the unit '{text}' is not known")
    return rf"\,\mathrm{{{''.join(parts).strip()}}}"
