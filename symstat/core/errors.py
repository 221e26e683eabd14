"""The one family of errors. Each carries a single plain message that names the place and the cause."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Self

switches: ContextVar[frozenset[str]] = ContextVar("switches", default=frozenset())
"""The options without a value that the present work was given, by their names in Python."""


class SymstatError(Exception):
    """Anything that symstat refuses to do. The command line prints it and exits with status 2.

    Its message is made of three fields: the `place` (a file and a line, say), the `cause`, and the `advice`
    on what to do. The first and the last may be empty.
    """

    def __init__(self, cause: str = "", place: str = "", advice: str = "") -> None:
        self.cause, self.place, self.advice = cause, place, advice
        sentences = " ".join(_ended(part) for part in (cause, advice) if part) if place or advice else cause
        super().__init__(f"{place}: {sentences}" if place else sentences)

    def at(self, place: object) -> Self:
        """The same error, seen from a wider place."""
        places = ": ".join(part for part in (str(place), self.place) if part)
        return type(self)(_ended(self.cause), places, self.advice)


def _ended(sentence: str) -> str:
    return sentence if sentence.endswith((".", "?")) else sentence + "."


class InputError(SymstatError):
    """A file, an expression or an option is wrong."""


class OrderError(InputError):
    """The result depends on which of two expressions is larger, and `assume` does not say."""


class InfiniteError(InputError):
    """What was asked for has no finite value."""


class MechanismError(SymstatError):
    """The structure can move without straining."""


class SingularError(SymstatError):
    """A general formula does not hold at the numbers given."""


class MethodError(SymstatError):
    """The method does not suit the model, finds no closed form, or does not converge."""


class LimitError(SymstatError):
    """The work passed a stated limit of size, time or memory."""


class SymstatWarning(UserWarning):
    """Something the user should know although the work goes on."""


@contextmanager
def given(*names: str, **options: object) -> Iterator[None]:
    """Tell `unless_given` of these options, and of those that are True, for the length of the block."""
    chosen = switches.get().union(names, (name for name, value in options.items() if value is True))
    token = switches.set(chosen | {"numeric"} if "quadrature" in chosen else chosen)
    try:
        yield
    finally:
        switches.reset(token)


def unless_given(option: str, proposal: str) -> str:
    """Words that propose an option, or none if the present work already has it."""
    return "" if option in switches.get() else proposal


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to follow "unknown ...": the nearest known word, or else the choices."""
    choices = list(known)
    folded = {_looks(choice): choice for choice in choices}
    nearest = difflib.get_close_matches(_looks(word), folded, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean '{folded[nearest[0]]}'?"
    return f"Known: {listing(choices, 14)}." if choices else "There are none."


def _looks(word: str) -> str:
    """The word with letters that look alike made the same."""
    return word.casefold().translate(str.maketrans("l10", "iio"))


def listing(words: Iterable[object], most: int = 8) -> str:
    """The words between commas, cut short after `most` of them."""
    every = [str(word) for word in words]
    rest = f" and {len(every) - most} more" if len(every) > most else ""
    return ", ".join(every[:most]) + rest
