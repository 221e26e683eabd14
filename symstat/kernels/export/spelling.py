"""A program as the text of a language: safe names, and expressions with few parentheses."""

from __future__ import annotations

import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from sympy import Expr

from symstat.core.errors import MethodError
from symstat.kernels.backends.blocks import rounded
from symstat.kernels.compiler.program import FUNCTIONS, OPERATORS, Program

_C_WORDS = (
    "auto bool break case char const constexpr continue default do double else enum extern false float for "
    "goto if inline int long nullptr register restrict return short signed sizeof static struct switch true "
    "typedef typeof union unsigned void volatile while asm alignas alignof errno linux unix i386 main "
    "static_assert thread_local typeof_unqual complex sun mips sparc WIN32 WIN64 WINNT DOMAIN SING OVERFLOW "
    "UNDERFLOW TLOSS PLOSS X_TLOSS HUGE"
)
_OWN_WORDS = (
    "math results root equation lowest_root min max abs zip reversed range all map isfinite "
    "ValueError ArithmeticError"
)
_RESERVED = {*keyword.kwlist, *_C_WORDS.split(), *_OWN_WORDS.split(), *(f.c for f in FUNCTIONS.values())}
_TAKEN_FORMS = re.compile(  # temporaries, and the macros of math.h
    r"v[0-9]+|M_(E|E[fl][0-9]*x?|PI.*|[12]_.*PI.*|L[NO].*|SQRT.*)|(FP|HUGE|MATH)_.*|INFINITY|S?NAN.*|MAXFLOAT|math_err.*"
)
_NEGATIVE = re.compile(r"-[0-9.]+(e[+-][0-9]+)?")
_PICK, _SUM, _PRODUCT, _ATOM = range(4)


def identifiers(names: Iterable[str]) -> list[str]:
    """Distinct names of ASCII letters that are legal in Python and C: λ becomes lambda_, č becomes c."""
    found: list[str] = []
    for name in names:
        word = re.sub("[^A-Za-z0-9]+", "_", _in_ascii(name)).strip("_")
        word = word if word[:1].isalpha() else f"s{word}"
        word += "_" if word in _RESERVED or _TAKEN_FORMS.fullmatch(word) else ""
        while word in found:
            word += "_"
        found.append(word)
    return found


def _in_ascii(text: str) -> str:
    return "".join(map(_latin, unicodedata.normalize("NFKD", text)))


def _latin(letter: str) -> str:
    if letter.isascii():
        return letter
    described = re.search(r"(GREEK|LATIN) (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if not described:
        return "" if unicodedata.combining(letter) else f"u{ord(letter):x}"
    word = described[3].lower().replace("lamda", "lambda")
    return word.capitalize() if described[2] == "CAPITAL" else word


def remark(text: str) -> str:
    """Text for a comment, a message or a cell, with nothing left that could end one or start a formula."""
    letters = _in_ascii(text[:200])
    safe = re.sub(r"[^-A-Za-z0-9 _.,:;()+*/^<>=\[\]]", " ", letters).replace("*/", "* /").replace("/*", "/ *")
    safe = " ".join(safe.split())
    return f"({safe})" if safe[:1] in ("=", "+", "-") else safe


@dataclass(frozen=True)
class Language:
    name: str
    functions: Mapping[str, str]  # a template for each, of the operands joined by commas
    pick: str
    define: str  # the template that gives a name its value
    whole: str  # the template of a whole number
    width: int  # a longer expression is given a name
    shares: bool = True  # whether a value that is used twice is always given a name


class Spelled(NamedTuple):
    definitions: list[str]
    outputs: list[str]
    needs: list[int]  # for each output, how many of the definitions must come before it


def numbered(letter: str = "v", start: int = 1) -> Iterator[str]:
    """Names for temporaries."""
    return (f"{letter}{number}" for number in count(start))


def spell(program: Program, language: Language, inputs: Sequence[str], names: Iterator[str]) -> Spelled:
    """The outputs as expressions, and the definitions of the values that they use, which take the `names`."""
    uses = Counter([*(operand for step in program.steps for operand in step.operands), *program.outputs])
    texts: list[tuple[str, int]] = []
    definitions: list[str] = []
    needs, outputs = list[int](), set(program.outputs)
    for index, (operation, operands, datum) in enumerate(program.steps):
        needs.append(max((needs[operand] for operand in operands), default=0))
        if not operands:
            text = inputs[datum] if operation == "input" else _number(datum, language)
            texts.append((text, _SUM if text.startswith("-") else _ATOM))
            continue
        text, rank = _operation(operation, [texts[operand] for operand in operands], language)
        long = len(text) > language.width and (index not in outputs or not language.shares)
        if long or language.shares and uses[index] > 1:
            definitions.append(language.define.format(name := next(names), text))
            text, rank, needs[index] = name, _ATOM, len(definitions)
        texts.append((text, rank))
    spelled = [_bound(texts[index], _SUM) for index in program.outputs]
    return Spelled(definitions, spelled, [needs[index] for index in program.outputs])


def _number(number: Expr, language: Language) -> str:
    value = float(rounded(number))
    if not abs(value) < float("inf"):
        raise MethodError("The formula holds a constant that a floating-point number cannot.")
    return language.whole.format(int(value)) if number.is_Integer and abs(value) < 1e15 else repr(value)


def _bound(part: tuple[str, int], least: int) -> str:
    return part[0] if part[1] >= least else f"({part[0]})"


def _operation(operation: str, parts: list[tuple[str, int]], language: Language) -> tuple[str, int]:
    if operation == "add" and _NEGATIVE.fullmatch(parts[0][0]):
        parts = parts[::-1]
    if operation == "add" and _NEGATIVE.fullmatch(parts[1][0]):
        operation, parts = "sub", [parts[0], (parts[1][0][1:], _ATOM)]
    if operation in OPERATORS:
        rank = _SUM if operation in ("add", "sub") else _PRODUCT
        if operation in ("add", "mul") and parts[1][1] == rank < parts[0][1]:
            parts = parts[::-1]
        sign = f" {OPERATORS[operation]} " if rank == _SUM else OPERATORS[operation]
        return _bound(parts[0], rank) + sign + _bound(parts[1], rank + 1), rank
    if operation == "neg":
        return "-" + _bound(parts[0], _PRODUCT), _SUM
    if operation == "pick":
        rank = _ATOM if language.pick.endswith(")") else _PICK
        return language.pick.format(*(_bound(part, _SUM) for part in parts)), rank
    if operation not in language.functions:
        raise MethodError(
            f"{language.name} has no function {operation}, so this formula cannot be exported to it."
        )
    return language.functions[operation].format(", ".join(_bound(part, _SUM) for part in parts)), _ATOM
