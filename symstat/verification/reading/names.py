"""The letters of a formula, and the symbols that they stand for."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace

from sympy import E, Expr, Symbol, pi

from symstat.core.errors import InputError, suggestion
from symstat.core.text.expression import X
from symstat.core.text.tokens import GREEK
from symstat.verification.reading.calculus import derivative

LETTERS = GREEK | {"varrho": "ϱ"}
"""The letter that TeX prints for each name."""

_SHAPES = str.maketrans("ℓϕϵϑϱ∆µ", "lφεθρΔμ")  # two shapes of one letter
_LONGEST_RUN = 24


@dataclass(frozen=True)
class Spelling:
    r"""A name as it is set: \bar{M}'^{c}_{i,j} is ("M", "bar", 1, "i,j", "c")."""

    letters: str
    accent: str = ""
    primes: int = 0
    index: str = ""
    mark: str = ""  # a superscript that is no power

    def __str__(self) -> str:
        """A symbol's name that the reports set in the same way."""
        raised = self.mark if self.mark in "°*" else ""
        index = ",".join(filter(None, (self.index, self.mark.removeprefix(raised))))
        return self.letters + raised + self.accent + "'" * self.primes + (f"_{index}" if index else "")

    @property
    def loose(self) -> Spelling:
        """Without what writers vary freely: the shape of a letter, and commas between short indices."""
        parts = self.index.translate(_SHAPES).split(",")
        index = ("," if max(map(len, parts)) > 1 else "").join(parts)
        letters = self.letters.translate(_SHAPES)
        if letters == "Δ":  # a model's Delta_t is a book's \Delta t
            letters, index = letters + index, ""
        return replace(self, letters=letters, index=index)


def spell(name: str) -> Spelling:
    """How a symbol such as EI_c, alpha_t, k10, DeltaT or Mbar_i_j is set."""
    base, _, index = name.partition("_")
    if not index and (numbered := re.fullmatch(r"(\D+)([0-9]+)", base)):
        base, index = numbered.groups()
    parts = re.fullmatch(r"(.+?)(bar|hat|tilde)?('*)", re.sub("(?<=.)prime", "'", base))
    stem, accent, primes = parts.groups("") if parts else (base, "", "")
    if stem.startswith("Delta"):
        stem = "Δ" + LETTERS.get(stem[5:], stem[5:])
    indices = ",".join(LETTERS.get(part, part) for part in re.split("[_,]", index))
    return Spelling(LETTERS.get(stem, stem), accent, len(primes), indices)


class UndeclaredLetter(InputError):
    """A letter stands for nothing."""

    spelling = Spelling("")


class Vocabulary:
    """The symbols that a formula may use: ours, and a book's letters for them.

    Where nothing declares symbols, the vocabulary is `open`, and any other letter becomes one.
    `functions` are the names of functions along a member, whose primes are derivatives. `withheld` are
    names that must not be used, each with the reason.
    """

    def __init__(
        self,
        symbols: Iterable[Symbol] = (),
        renamed: Mapping[Spelling, Expr] | None = None,
        open: bool = False,
        functions: Collection[Spelling] = (),
        withheld: Mapping[Spelling, str] | None = None,
    ) -> None:
        self.open = open
        self._functions = {spelling.loose for spelling in functions}
        self._withheld = {spelling.loose: why for spelling, why in (withheld or {}).items()}
        self.words = {symbol.name for symbol in symbols}
        ours: dict[Spelling, set[Expr]] = {Spelling("π"): {pi}, Spelling("ℯ"): {E}}
        for word in self.words:
            ours.setdefault(spell(word), set()).add(Symbol(word))
        self.renamed = dict(renamed or {})
        self._exact = ours | {spelling: {value} for spelling, value in self.renamed.items()}
        self._loose: dict[Spelling, set[Expr]] = {}
        for spelling, values in ours.items():
            self._loose.setdefault(spelling.loose, set()).update(values)
        self._loose |= {spelling.loose: {value} for spelling, value in self.renamed.items()}
        self.indices = {spelling.index for spelling in self._loose}

    def __contains__(self, spelling: Spelling) -> bool:
        return spelling.loose in self._loose or self.is_derivative(spelling)

    def including(self, names: Mapping[Spelling, Expr], functions: Iterable[Spelling] = ()) -> Vocabulary:
        """The same with further names, which take precedence."""
        if not names:
            return self
        loose = {spelling.loose for spelling in names}
        withheld = {spelling: why for spelling, why in self._withheld.items() if spelling not in loose}
        renamed = {spelling: value for spelling, value in self.renamed.items() if spelling.loose not in loose}
        functions = [*self._functions - loose, *functions]
        return Vocabulary(map(Symbol, self.words), renamed | dict(names), self.open, functions, withheld)

    def is_function(self, spelling: Spelling) -> bool:
        return spelling.loose in self._functions or self.is_derivative(spelling)

    def is_derivative(self, spelling: Spelling) -> bool:
        """Whether it is a function with primes, and nothing says otherwise."""
        is_free = spelling.primes > 0 and spelling.loose not in self._loose
        return is_free and replace(spelling, primes=0).loose in self._functions

    def spells(self, word: str) -> bool:
        """Whether the letters of a word can be read as declared names."""
        return len(word) <= _LONGEST_RUN and bool(self._readings([*map(Spelling, word)], [False] * len(word)))

    def __getitem__(self, spelling: Spelling) -> Expr:
        if spelling.loose in self._withheld:
            raise InputError(self._withheld[spelling.loose])
        if self.is_derivative(spelling):
            return derivative(self[replace(spelling, primes=0)], X, spelling.primes)
        values = self._exact.get(spelling) or self._loose.get(spelling.loose) or {new_symbol(spelling)}
        if len(values) > 1:
            both = " or ".join(sorted(map(str, values)))
            raise InputError(f"{spelling} is ambiguous: it may be {both}. Say which with rename")
        (value,) = values
        if value.is_infinite:
            raise InputError(f"{spelling} is set to oo, so it cannot stand in the formula")
        return value

    def split(self, run: Sequence[Spelling], spaced: Sequence[bool]) -> list[Spelling]:
        """The one way to read adjacent letters as names. Only the last letter may carry scripts.

        `spaced` tells which letters follow a space. A name spans one only if there is no other way.
        """
        if len(run) > _LONGEST_RUN:
            raise InputError(f"more than {_LONGEST_RUN} letters stand in a row")
        readings = self._readings(run, spaced) or self._readings(run, [False] * len(run))
        if self.open and (readings or (readings := self._with_new_names(run))):
            return min(readings, key=len)
        if not readings:
            raise self._undeclared(run)
        if len(readings) > 1:
            both = " or ".join("*".join(map(str, reading)) for reading in readings[:2])
            raise InputError(
                f"{join(run)} is ambiguous: it may be {both}. "
                r"Write \cdot in a product, and \mathit{...} for one name"
            )
        return readings[0]

    def _readings(self, run: Sequence[Spelling], spaced: Sequence[bool]) -> list[list[Spelling]]:
        """At most two readings, built from the right so that the work stays quadratic."""
        tails: dict[int, list[list[Spelling]]] = {len(run): [[]]}
        for start in reversed(range(len(run))):
            ends = [end for end in range(len(run), start, -1) if not any(spaced[start + 1 : end])]
            names = [(join(run[start:end]), end) for end in ends]
            tails[start] = [[name, *tail] for name, end in names if name in self for tail in tails[end]][:2]
        return tails[0]

    def _with_new_names(self, run: Sequence[Spelling]) -> list[list[Spelling]]:
        names, start = [], 0
        while start < len(run):
            known = (end for end in range(len(run), start, -1) if join(run[start:end]) in self)
            end = next(known, start + 1 + (run[start].letters == "Δ"))
            names.append(join(run[start:end]))
            start = end
        return [names]

    def _undeclared(self, run: Sequence[Spelling]) -> InputError:
        unspaced = [False] * len(run)
        start = max(end for end in range(len(run)) if self._readings(run[:end], unspaced))
        end = min(end for end in range(start + 1, len(run) + 1) if self._readings(run[end:], unspaced))
        spelling = join(run[start:end])
        if spelling.loose in self._withheld:
            return InputError(self._withheld[spelling.loose])
        name = str(spelling)
        known = sorted({*self.words, *map(str, self.renamed)})
        spelled = {letter: word for word, letter in LETTERS.items() if word != "ell"}
        typed = name.replace("ℓ", "l").translate(str.maketrans(spelled))
        error = UndeclaredLetter(f"{name} is not a declared symbol", advice=suggestion(typed, known))
        error.spelling = spelling
        return error


def as_key(spelling: Spelling) -> str:
    """A name as a key of `rename`."""
    commands = str.maketrans({letter: f"\\{word} " for word, letter in LETTERS.items()})
    text = spelling.letters.translate(commands).strip()
    text = (f"\\{spelling.accent}{{{text}}}" if spelling.accent else text) + "'" * spelling.primes
    text += "".join(
        f"{sign}{{{part}}}" for sign, part in (("_", spelling.index), ("^", spelling.mark)) if part
    )
    return text if text.isascii() and text.isalpha() else f"'''{text} '''" if spelling.primes else f"'{text}'"


def join(run: Sequence[Spelling]) -> Spelling:
    """Adjacent letters as one name, with the scripts of the last."""
    return replace(run[-1], letters="".join(spelling.letters for spelling in run))


def new_symbol(spelling: Spelling) -> Symbol:
    """The symbol for an undeclared letter, named so that a model file could use it."""
    letters, accent, primes, index, mark = astuple(spelling.loose)
    index = ",".join(filter(None, (index, mark and "up", mark)))
    names = {letter: word for word, letter in reversed(LETTERS.items()) if word != "varphi"} | {"φ": "phi"}
    base = "".join(names.get(letter, letter) for letter in letters) + accent + "prime" * primes
    names |= {"+": "plus", "-": "minus", ".": "point", ",": "_", "*": "star"}
    names |= {"/": "by", "=": "is", "'": "prime"}
    index = "".join(names.get(sign, sign) for sign in index)
    return Symbol(f"{base}_{index}" if index else base)
