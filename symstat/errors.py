"""The one family of errors. Each carries a single plain message that names the place and the cause."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

switches: ContextVar[frozenset[str]] = ContextVar("switches", default=frozenset())
"""The options without a value that the present work was given, by their names in Python."""


class SymstatError(Exception):
    """Anything that symstat refuses to do. The command line prints it and exits with status 2."""

    def __init__(self, message: str = "") -> None:
        super().__init__(without_given(message))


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
    """Keep the messages raised in the block from proposing these options, or those that are True."""
    chosen = switches.get().union(names, (name for name, value in options.items() if value is True))
    token = switches.set(chosen | {"numeric"} if "quadrature" in chosen else chosen)
    try:
        yield
    finally:
        switches.reset(token)


def without_given(message: str) -> str:
    """The message less what it says of a given option as "use", "add" or "solve with" --option.

    The proposal goes with the rest of its sentence, and from the last "and", "or" or colon before it.

    >>> with given("numeric"):
    ...     without_given("It is singular. Solve with --numeric. Or give [values] and use --numeric.")
    'It is singular. Or give [values].'
    """
    for option in switches.get():
        flag = "--" + option.replace("_", "-")
        proposal = rf"\b(?:[Uu]se|[Aa]dd|[Ss]olve\b[^.]* with) {flag}(?![\w-])[^.]*"
        if re.search(proposal, message):
            message = re.sub(rf"(?:,? and|,? or|[:;]) {proposal}", "", message)
            message = re.sub(rf"\. [^.]*{proposal}", "", message)
    return message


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
