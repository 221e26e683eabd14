"""The results that a manuscript has named so far, such as R_A or v(x), for its later formulas to use."""

from __future__ import annotations

import re
from typing import NamedTuple

from sympy import Expr

from symstat.core.algebra.formula import Condition
from symstat.core.errors import InputError
from symstat.verification.claims import Claim
from symstat.verification.defaults import STRUCTURE
from symstat.verification.reading import pasted
from symstat.verification.reading.names import LETTERS, Spelling

_SUBJECT = ("model", "beam", "formula", *STRUCTURE, "case", "method", "axial")
_LONGEST_INDEX = 16


class NamedResult(NamedTuple):
    value: Expr  # the right one, even if its formula was misprinted
    conditions: tuple[Condition, ...]
    claim: Claim
    is_function: bool
    is_number: bool  # whether its formula ended in one

    def shares_subject(self, claim: Claim) -> bool:
        keys = (*_SUBJECT, *["set"] * ("set" in self.claim.keys))
        return self.claim.written(keys) == claim.written(keys)


class Recall:
    def __init__(self) -> None:
        self._by_index: dict[str, dict[Spelling, NamedResult]] = {}

    def keep(self, name: Spelling, result: NamedResult) -> None:
        self._by_index.setdefault(_squeezed(name.index), {})[name.loose] = result

    def mentioned(self, claim: Claim) -> dict[Spelling, NamedResult]:
        """Those that a claim may use, found without going through them all."""
        if not self._by_index:
            return {}
        try:
            text = pasted.clean(
                " ".join(str(claim.keys[k].value) for k in ("latex", "equals") if k in claim.keys)
            )
        except InputError:
            return {}
        text = re.sub(r"\\(?:text\w*|math\w\w|rm|operatorname)(?![a-z])", "", text)
        text = re.sub(r"\\([A-Za-z]+)", lambda command: LETTERS.get(command[1], command[1]), text)
        starts = (text[match.end() :][: 4 * _LONGEST_INDEX] for match in re.finditer("_", text))
        indices = {_squeezed(rest)[:end] for rest in starts for end in range(_LONGEST_INDEX + 1)}
        indices |= self._by_index.keys() if "sum" in text else {""}
        letters = _loosely(text)
        return {
            name: result
            for index in sorted(indices & self._by_index.keys())
            for name, result in self._by_index[index].items()
            if _loosely(name.letters) in letters
        }


def _loosely(text: str) -> str:
    return re.sub(r"[\W_]", "", Spelling(text).loose.letters)


def _squeezed(index: str) -> str:
    return _loosely(index)[:_LONGEST_INDEX]
