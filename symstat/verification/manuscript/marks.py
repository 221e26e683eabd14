"""Match each mark with the results that it is about, and make claims of them."""

from __future__ import annotations

import os
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from symstat.core.errors import InputError
from symstat.core.limits import checkpoint
from symstat.core.text.document import Item, parse_document
from symstat.verification.claims import KEYS, SIGNS, Claim, ClaimsFile, read_claim
from symstat.verification.defaults import MERGED, TARGETS, Assembled, inherit
from symstat.verification.manuscript.formulas import PrintedResult, find_results
from symstat.verification.manuscript.markdown import read_markdown, read_notebook
from symstat.verification.manuscript.printed_text import UNPRINTED, CommentMark, PrintedText
from symstat.verification.manuscript.tex import read_tex

READERS = {
    ".tex": read_tex, ".ltx": read_tex, ".md": read_markdown, ".markdown": read_markdown,
    ".qmd": read_markdown, ".ipynb": read_notebook,
}  # fmt: skip
Keys = Mapping[str, Item] | None  # of one claim; None for a result that is passed over
_KEYS = tuple(key for key in KEYS if key not in ("latex", "value"))
_PARTS = re.compile(r"""'''.*?'''|'[^']*'|"(?:[^"\\]|\\.)*"|.""", re.DOTALL)
_IN_THE_WAY = re.compile(
    rf"{UNPRINTED}|\\[dt]?frac|\s=\s|&=|\\(?:chapter|(?:sub)*section)\b|^#+ ", re.MULTILINE
)


def read_manuscript(path: Path) -> ClaimsFile:
    return _Marking(READERS[path.suffix.casefold()](path), path).claims()


def _parted(text: str, separator: str) -> list[str]:
    """Cut at a separator that stands outside quotes and brackets. A further comment ends the text."""
    parts, depth = [""], 0
    for part in _PARTS.findall(" ".join(text.split("\n"))):
        if part == "%":
            break
        depth += (part in "([{") - (part in ")]}")
        if part == separator and not depth:
            parts.append("")
        else:
            parts[-1] += part
    return [part.strip() for part in parts]


def _table(text: str, mark: CommentMark) -> dict[str, Item]:
    text = text[1:-1] if text.startswith("{") and text.endswith("}") else text
    try:
        document = parse_document(f"keys = {{ {text.strip().removesuffix(',')} }}")
    except InputError as error:
        raise mark.origin.place.error(error.cause.replace("keys = ", "")) from None
    return Item(document.value["keys"], mark.origin.place).table(_KEYS)


def _read(mark: CommentMark) -> Iterator[Keys]:
    """The claims of a mark: keys parted by semicolons, or quantities by commas."""
    parts = _parted(mark.text, ";")
    for part in [part for part in parts if part] or [""]:
        if not part or "=" in part:
            keys = _table(part, mark)
            quantities = keys["quantity"].items() if "quantity" in keys and keys["quantity"].is_list else []
            yield from [keys | {"quantity": quantity} for quantity in quantities] or [keys]
        else:
            for name in filter(None, _parted(part, ",")):
                yield None if name == "-" else {"quantity": Item(name.strip("\"'"), mark.origin.place)}


class _Marking:
    def __init__(self, printed: PrintedText, path: Path) -> None:
        self.printed, self.path, self.text = printed, path, "".join(printed.parts)
        self.results = find_results(self.text)
        self.starts, self.ends = [r.start for r in self.results], [r.end for r in self.results]
        self.offsets = [mark.offset for mark in printed.marks if not mark.is_default]
        self.defaults: dict[str, Item] = {}

    def claims(self) -> ClaimsFile:
        groups = list(self.groups())
        own = {r for group in groups if not self.is_alone(group) for r in self.beside(group)}
        found: list[tuple[PrintedResult, Claim]] = []
        firsts = {group[0]: group for group in groups}
        for mark in self.printed.marks:
            checkpoint("reading the marks")
            if mark.is_default:
                self.set_defaults(mark)
            elif mark in firsts:
                found += self.marked(firsts[mark], own)
        marked = {result for result, _ in found}
        others = (r for r in self.results if r not in marked and not r.is_mention)
        unmarked = sum(r.is_display or r.is_equation or self.is_in_table(r) for r in others)
        found.sort(key=lambda pair: pair[0].start)
        return ClaimsFile(str(self.path), [claim for _, claim in found], unmarked)

    def set_defaults(self, mark: CommentMark) -> None:
        """Without keys it ends all defaults. With another model, its tables start afresh."""
        keys = self.located(_table(", ".join(filter(None, _parted(mark.text, ";"))), mark), mark)
        is_new = keys.keys() & set(TARGETS) and self.defaults.keys() & set(TARGETS)
        kept = {k: v for k, v in self.defaults.items() if not (is_new and k in MERGED and k in keys)}
        self.defaults = inherit(kept, keys) if keys else {}

    def located(self, keys: Mapping[str, Item], mark: CommentMark) -> dict[str, Item]:
        """A model lies beside the file that names it, or else beside the main file."""
        if "model" in keys and isinstance(keys["model"].value, str):
            beside = Path(mark.origin.file).parent / keys["model"].value
            if os.path.isfile(beside):
                return {**keys, "model": Item(os.path.relpath(beside, self.path.parent), keys["model"].place)}
        return dict(keys)

    def line(self, offset: int) -> tuple[int, int]:
        end = self.text.find("\n", offset)
        return self.text.rfind("\n", 0, offset) + 1, len(self.text) if end < 0 else end

    def groups(self) -> Iterator[list[CommentMark]]:
        """Marks that follow each other act as one with several claims."""
        group: list[CommentMark] = []
        for mark in (mark for mark in self.printed.marks if not mark.is_default):
            between = self.text[group[-1].offset : mark.offset] if group else ""
            if between.strip() or ("\n" in between and not self.is_alone(group)):
                yield group
                group = []
            group.append(mark)
        yield from [group] if group else ()

    def is_alone(self, group: Sequence[CommentMark]) -> bool:
        return not self.text[slice(*self.line(group[0].offset))].strip(" \t\f>")

    def is_in_table(self, result: PrintedResult) -> bool:
        start, end = self.line(result.start)
        prose = self.text[max(start, result.formula[0] - 200) : result.formula[0]]
        return bool(set(prose + self.text[result.formula[1] : min(end, result.formula[1] + 200)]) & set("&|"))

    def between(self, start: int, end: int) -> list[PrintedResult]:
        return self.results[bisect_right(self.ends, start) : bisect_left(self.starts, end)]

    def beside(self, group: Sequence[CommentMark]) -> list[PrintedResult]:
        """The results on a mark's line: those since the mark before it, or else those up to the next."""
        (start, end), offset = self.line(group[0].offset), group[0].offset
        before, after = bisect_left(self.offsets, offset), bisect_right(self.offsets, group[-1].offset)
        start, end = (
            max([start, *self.offsets[max(before - 1, 0) : before]]),
            min([end, *self.offsets[after : after + 1]]),
        )
        return self.between(start, offset) or self.between(offset, end)

    def of_display(self, offset: int) -> list[PrintedResult]:
        """The results of the display that a line opens or closes, or of the row that it ends."""
        (start, end), count = self.line(offset), bisect_left(self.starts, offset)
        for result in self.results[max(count - 1, 0) : count + 1]:
            first, last = result.formula
            if first < end and last > start:
                whole = self.between(first, last)
                return [r for r in whole if r.row == result.row] if result.start < offset < last else whole
        return []

    def following(self, group: Sequence[CommentMark]) -> list[PrintedResult]:
        """The next formula and any others on its line. A name that the prose mentions on the way is none."""
        offset, after = group[-1].offset, bisect_right(self.offsets, group[-1].offset)
        count, previous = bisect_right(self.ends, offset), offset
        while count < len(self.results):
            result = self.results[count]
            if _IN_THE_WAY.search(self.text, previous, result.formula[0]):
                break
            if any(mark < result.formula[0] for mark in self.offsets[after : after + 1]):
                break
            last, (start, end) = result.formula[1], self.line(result.start)
            is_in_prose = (self.text[start : result.formula[0]] + self.text[last:end]).strip()
            if result.is_display or not (is_in_prose and result.is_mention) or self.is_in_table(result):
                return self.between(result.start, last if result.is_display else max(end, last))
            if self.text.startswith(".", last):
                return [result]
            count, previous = count + 1, last
        return []

    def marked(
        self, group: Sequence[CommentMark], own: set[PrintedResult]
    ) -> Iterator[tuple[PrintedResult, Claim]]:
        mark, is_alone = group[0], self.is_alone(group)
        beside = [] if is_alone else self.beside(group)
        scope = beside or (self.following(group) if is_alone else self.of_display(mark.offset))
        if not scope:
            where = (
                "no formula that can be found follows it" if is_alone else "there is no formula on its line"
            )
            raise mark.origin.place.error(
                f"this mark marks nothing: {where}",
                advice="Put it after a formula on the same line, or alone on the line before one",
            )
        scope = beside or [result for result in scope if result not in own] or scope
        claims = [keys and self.located(keys, each) for each in group for keys in _read(each)]
        if all(keys is None for keys in claims):
            raise mark.origin.place.error("this mark marks nothing: it passes over every result")
        chosen = self.chosen(scope, claims, is_before=not beside)
        if not chosen:
            fault = (
                f"its mark has {len(claims)} claim{'s' * (len(claims) > 1)} for {len(scope)} results. "
                "Give one for each, between commas, with - for one that is not to be judged"
            )
            yield (
                scope[0],
                replace(self.claim(scope[0], next(k for k in claims if k is not None), mark), fault=fault),
            )
            return
        if len(chosen) == 1 and len(claims) == 2 and SIGNS.search(chosen[0].latex):
            claims = _as_pair(claims)
        left = sum(result not in chosen and (result.is_equation or not result.is_mention) for result in scope)
        notes = (
            f"The mark is not taken for {left} other formula{'s' * (left > 1)} beside this one.",
        ) * bool(left)
        for count in range(max(len(chosen), len(claims))):
            result, keys = chosen[count % len(chosen)], claims[count % len(claims)]
            if keys is not None:
                yield result, replace(self.claim(result, keys, mark), notes=notes)

    def chosen(
        self, scope: list[PrintedResult], claims: Sequence[Keys], is_before: bool
    ) -> list[PrintedResult]:
        """One result for each claim, or one for all of them, or all for one that names no result."""
        proper = [result for result in scope if not result.is_mention] or scope
        subjects = {*(claims[0] or ()), *self.defaults} & {"quantity", "formula", "equals"}
        if len(claims) == 1 and not subjects:
            if is_before and not scope[0].is_display:
                return [result for result in scope if result.formula == scope[0].formula]
            return [result for result in proper if result.is_equation] or proper
        drawn = [result for result in proper if not result.is_premise]
        choices = [scope, proper, drawn, [result for result in drawn if result.is_equation]]
        if is_before:
            choices += [[result for result in choice if result.row == scope[0].row] for choice in choices]
        matching = (choice for choice in choices if len(choice) == len(claims))
        return next(matching, proper if len(proper) == 1 else [])

    def claim(self, result: PrintedResult, keys: Mapping[str, Item], mark: CommentMark) -> Claim:
        origin = self.printed.origin(result.start)
        latex = Item(f"${' '.join(result.latex.split())} $", origin.place)
        claim = read_claim(
            Assembled({**keys, "latex": latex}, mark.origin.place), "", self.path.parent, self.defaults
        )
        subject = next((claim.keys[key].value for key in ("quantity", "formula") if key in claim.keys), "")
        cited = [
            claim.source,
            result.label and f"equation {result.label}",
            origin.cell and f"cell {origin.cell}",
        ]
        spots = (
            match.start() for match in re.compile(UNPRINTED).finditer(self.text, result.start, result.end)
        )
        return replace(
            claim,
            name=claim.name
            or (subject if isinstance(subject, str) else " and ".join(subject))
            or f"Line {origin.line}",
            source=", ".join(str(part) for part in cited if part),
            file=origin.file,
            known_line=origin.line,
            is_marked=True,
            fault=next((self.printed.faults.get(spot, "it holds code") for spot in spots), ""),
        )


def _as_pair(claims: Sequence[Keys]) -> list[Keys]:
    """The two quantities of a formula with ±, as one claim."""
    upper, lower = claims
    if not (upper and lower and "quantity" in upper and "quantity" in lower):
        return list(claims)
    both = Item([keys["quantity"].text() for keys in (upper, lower)], upper["quantity"].place)
    return [{**lower, **upper, "quantity": both}]
