"""What stands before and after a formula: a direction, a range, a place, a definition, or mere words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from symstat.core.errors import InputError
from symstat.verification.reading import prose
from symstat.verification.reading.layout import BREAK, ORDERS, QUAD, RELATIONS, WIDE, Token, levels

_SEPARATORS = (",", ";", "&", r"\\", ".")
_SPOKEN = ("words", "direction")
_PREPOSITIONS = ("at", "by", "from", "on", "under", "using", "as", "due", "ans", "throughout", "everywhere")


@dataclass
class FormulaTail:
    orders: list[list[Token]] = field(default_factory=list)  # each a chain such as 0 ≤ x ≤ a
    equations: list[list[Token]] = field(default_factory=list)  # as after "at" or "where"
    direction: str = ""
    remarks: list[str] = field(default_factory=list)
    is_otherwise: bool = False


def split(tokens: list[Token]) -> tuple[list[Token], FormulaTail]:
    """The formula itself, and what follows it. Nothing but remarks is left out."""
    tail, tokens, kept = FormulaTail(), _without_lead_in(_unwrapped(tokens)), []
    for place, token in enumerate(tokens):
        if _is_remark(tokens, place):
            tail.remarks.append(token.text.strip(" ()"))
        else:
            kept.append(token)
    start = _start(kept)
    _collect(kept[start:], tail, is_led=False)
    while start and kept[start - 1].text in _SEPARATORS:
        start -= 1
    return kept[:start], tail


def _unwrapped(tokens: list[Token]) -> list[Token]:
    """Without the brackets round words or an arrow, and with the A of "at A" among the words."""
    done: list[Token] = []
    for place, token in enumerate(tokens):
        is_last = all(later.text in (")", *_SEPARATORS) for later in tokens[place + 1 : place + 2])
        if done[1:] and done[-1].kind in _SPOKEN and done[-2].text + token.text in ("()", "[]", "{}"):
            inner, opener = done.pop(), done.pop()
            done.append(inner._replace(gap=QUAD if opener.gap >= WIDE else max(opener.gap, inner.gap)))
        elif done and done[-1][:2] == ("words", "at") and token.text.isupper() and is_last:
            done[-1] = done[-1]._replace(text=f"at {token.text}")
        else:
            done.append(token)
    return done


def _without_lead_in(tokens: list[Token]) -> list[Token]:
    """Without the "hence" or the ⇒ that leads to an equation."""
    start = 0
    for token, following in zip(tokens, tokens[1:], strict=False):
        leads = following.kind in ("letter", "accent", "words") or following.text in ("|", "&")
        is_words = token.kind == "words" and (
            token.text.endswith(":") or leads and prose.is_remark(token.text)
        )
        if not (is_words or token.text in ("&", "⇒") or token[:2] == ("direction", "to the right")):
            break
        start += 1
    return tokens[start:] if any(token.text in RELATIONS for token in tokens[start:]) else tokens


def _is_remark(tokens: list[Token], place: int) -> bool:
    """Whether plain words end a line, set apart so that they are not taken for a factor or a unit."""
    token = tokens[place]
    if token.kind != "words" or not place or token.text in prose.KEYWORDS or not prose.is_remark(token.text):
        return False
    following = next((t for t in tokens[place + 1 :] if t.text not in (",", ";", "&", ".")), None)
    before, first = tokens[place - 1], prose.bare(token.text).split()[:1]
    is_apart = token.gap >= QUAD or before.text in _SEPARATORS or before.kind in _SPOKEN
    ends = following is None or following.kind in _SPOKEN or following.text in (r"\\", r"\end")
    return ends and (is_apart or token.text.startswith("(") or any(word in _PREPOSITIONS for word in first))


def _start(tokens: list[Token]) -> int:
    """Where the formula ends."""
    depths = levels(tokens)
    outer = [place for place, depth in enumerate(depths) if not depth]
    for count, place in enumerate(outer[1:], 1):
        token = tokens[place]
        if token.kind in _SPOKEN:
            return place
        if token.text in ORDERS:
            return _before_order(tokens, outer[:count], outer[count:])
        if token.text in ("(", "[") and outer[count + 1 :]:
            signs = {tokens[n].text for n in range(place, outer[count + 1]) if depths[n] == 1}
            is_last = not any(tokens[n].text in RELATIONS for n in outer[count:])
            is_apart = token.gap >= WIDE or tokens[place - 1].text in _SEPARATORS
            if signs.intersection(ORDERS) or ("=" in signs and is_last and (is_apart or "at" in signs)):
                return place
    return len(tokens)


def _before_order(tokens: list[Token], before: list[int], after: list[int]) -> int:
    """Where the 0 of 0 ≤ x starts. A thin space is enough only before a range with both its ends."""
    first = max((place for place in before if tokens[place].text in RELATIONS), default=0)
    candidates = [place for place in before if place > first + bool(first)]
    parted = [n for n in candidates if tokens[n].gap >= BREAK or tokens[n - 1].text in _SEPARATORS]
    spaced = [n for n in candidates if tokens[n].gap == WIDE]
    if parted:
        return parted[-1]
    if len(spaced) == 1 and after[2:] and tokens[after[2]].text in ORDERS:
        return spaced[0]
    raise InputError(rf"{tokens[after[0]].text} makes it no equation. Part a range from its formula by \quad")


def _clauses(tokens: list[Token]) -> Iterator[list[Token]]:
    clause: list[Token] = []
    for token, depth in zip(tokens, levels(tokens), strict=True):
        is_alone = not depth and (token.kind in _SPOKEN or token.text in _SEPARATORS)
        is_bound = any(t.text in (*ORDERS, *RELATIONS, ")", "]", "}") for t in (token, *clause[-1:]))
        if clause and (is_alone or (not depth and token.gap >= QUAD and not is_bound)):
            yield clause
            clause = []
        if not is_alone:
            clause.append(token)
        elif token.kind in _SPOKEN:
            yield [token]
    yield from [clause] if clause else ()


def _collect(tokens: list[Token], tail: FormulaTail, is_led: bool) -> None:
    """An equation is a condition only in brackets or after a keyword, which is when it `is_led`."""
    waits = False
    for clause in _clauses(tokens):
        first, depths = clause[0], levels(clause)
        signs = {token.text for token, depth in zip(clause, depths, strict=True) if not depth}
        is_keyword = first.kind == "words" and first.text in prose.KEYWORDS
        if first.kind == "direction" and tail.direction in ("", first.text):
            tail.direction = first.text
        elif is_keyword and first.text in prose.LAST_CASE:
            tail.is_otherwise = True
        elif is_keyword and (first.text != "and" or tail.orders or tail.equations):
            is_led = True
        elif first.kind in _SPOKEN:
            raise not_read(first)
        elif (
            first.text in ("(", "[") and depths.count(0) == 2 and not depths[-1] and depths[1] and clause[2:]
        ):
            if max(depths) > 20:
                raise InputError("what follows the formula is nested too deeply")
            _collect(clause[1:-1], tail, is_led=True)
        elif signs.intersection(ORDERS):
            tail.orders.append(clause)
        elif "=" in signs and is_led:
            tail.equations.append(clause)
        else:
            raise InputError("more mathematics follows the formula. Give each equation as a claim of its own")
        waits = is_keyword and first.text not in prose.LAST_CASE
    if waits:
        raise InputError("it ends where a condition should follow")


def not_read(token: Token) -> InputError:
    """The error for words or an arrow that are out of place."""
    if token.kind == "direction":
        return InputError(f"a direction ({token.text}) is read only once, after the result")
    return InputError(f"'{token.text}' is neither a declared symbol, nor a unit or a remark that is known")
