"""A derivation as one HTML file with MathML and inline SVG: no scripts, no network."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from html import escape

from latex2mathml.converter import convert

from symstat.core.text.digits import as_print
from symstat.report import drawing, tables
from symstat.report.fitting import PAGE, Fitter
from symstat.working.steps import Cell, Derivation, Equation, Figure, Heading, Step, Table, Text

_STYLE = """
.symstat { max-width: 52em; margin: 0 auto; padding: 0 1em; color: #111; background: #fff; line-height: 1.45;
  font-family: "Latin Modern Roman", "STIX Two Text", Cambria, Georgia, serif; counter-reset: section; }
.symstat h1 { font-size: 1.5em; margin-bottom: 0.2em; overflow-wrap: anywhere; }
.symstat h2 { font-size: 1.25em; margin-top: 1.4em; }
.symstat h3 { font-size: 1.05em; }
.symstat p { overflow-wrap: anywhere; }
.symstat math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; }
.symstat .line { overflow-x: auto; overflow-y: hidden; padding: 0.3em 0 0.3em 1em; }
.symstat .line + .line { padding-left: 3.5em; }
.symstat .table { overflow-x: auto; margin: 0.8em 0; }
.symstat table { border-collapse: collapse; border-top: 2px solid; border-bottom: 2px solid;
  font-size: 0.92em; }
.symstat th, .symstat td { padding: 0.25em 0.55em; text-align: left; font-weight: normal; }
.symstat thead, .symstat th[colspan]:not(:empty) { border-bottom: 1px solid; }
.symstat th[colspan] { text-align: center; }
.symstat .number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.symstat .rule { border-top: 1px solid; }
.symstat figure { margin: 1em 0; text-align: center; }
.symstat figure svg { height: auto; }
.symstat figcaption, .symstat .caption { font-size: 0.92em; }
"""


def document(derivation: Derivation) -> str:
    title = escape(derivation.title)
    head = f"<h1>{title}</h1>" + (f"<p>{escape(derivation.subtitle)}</p>" if derivation.subtitle else "")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8"/>\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1"/>\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n"
        f"{_body(derivation.steps, head)}\n</body>\n</html>\n"
    )


def fragment(steps: Iterable[Step]) -> str:
    """The steps for a notebook's cell."""
    return f"<style>{_STYLE}</style>\n{_body(steps)}"


def _body(steps: Iterable[Step], head: str = "") -> str:
    writer = _HtmlWriter()
    parts = [part for step in steps for part in writer.step(step)]
    return "\n".join(['<div class="symstat">', head, *parts, "</div>"])


class _HtmlWriter:
    def __init__(self) -> None:
        self.texts: list[str] = []
        self.fitter = Fitter(self.hold)
        self.pictures = 0

    def hold(self, text: str) -> str:
        """Keep text away from the converter: a stand-in of about its width goes in its place."""
        self.texts.append(text)
        return rf"\text{{{f'q{len(self.texts) - 1}q':z<{len(text)}}}}"

    def math(self, source: str, display: bool = False) -> str:
        markup = convert(re.sub(r"\\\\\[[^\]]*\]", r"\\\\", source).replace(r"\displaystyle ", ""))
        markup = re.sub("<math[^>]*>", '<math displaystyle="true">' if display else "<math>", markup, count=1)
        return re.sub(
            r"<mtext>q(\d+)qz*<", lambda held: f"<mtext>{escape(self.texts[int(held[1])])}<", markup
        )

    def inline(self, cell: Cell, display: bool = False) -> str:
        pieces = []
        for part in tables.parts(cell):
            if isinstance(part, str | int):
                pieces.append(escape(str(part)))
            else:
                printed = isinstance(part, float) and as_print(part)
                pieces.append(printed or self.math(self.fitter.within(part, PAGE * 0.7), display))
        return "".join(pieces)

    def step(self, step: Step) -> Iterator[str]:
        if isinstance(step, Heading):
            yield f"<h{step.level + 1}>{escape(step.text)}</h{step.level + 1}>"
        elif isinstance(step, Text):
            yield f"<p>{self.inline(step.parts)}</p>"
        elif isinstance(step, Equation):
            yield from self.equations(self.fitter.equation(step))
        elif isinstance(step, Table):
            yield self.table(step)
        else:
            yield self.figure(step)
        yield from self.equations(self.fitter.definitions())

    def equations(self, equations: Iterable[list[str]]) -> Iterator[str]:
        for lines in equations:
            rows = "".join(f'<div class="line">{self.math(line, True)}</div>' for line in lines)
            yield f"<div>{rows}</div>"

    def table(self, table: Table) -> str:
        columns = range(len(table.header))
        kinds = [' class="number"' if tables.is_numeric(table, column) else "" for column in columns]
        spans = tables.spans(table, columns) if table.groups else []
        groups = "".join(f'<th colspan="{count}">{self.inline(title)}</th>' for title, count in spans)
        header = "".join(f"<th{kinds[c]}>{self.inline(table.header[c], True)}</th>" for c in columns)
        rows = []
        for index, row in enumerate(table.rows):
            cells = [self.inline(cell, True) for cell in row]
            cells = [f"<u>{cells[c]}</u>" if (index, c) in table.underlined else cells[c] for c in columns]
            start = '<tr class="rule">' if index in table.rules else "<tr>"
            rows.append(start + "".join(f"<td{kinds[c]}>{cells[c]}</td>" for c in columns) + "</tr>\n")
        return (
            f'<div class="table"><div class="caption">{escape(table.caption)}</div><table>'
            f"<thead>{groups and f'<tr>{groups}</tr>'}<tr>{header}</tr></thead>\n"
            f"<tbody>{''.join(rows)}</tbody></table></div>"
        )

    def figure(self, figure: Figure) -> str:
        pictures = []
        for item in figure.drawings:
            svg = drawing.render(item, "svg", drawing.PAGE / figure.columns).decode()
            svg = re.sub(r"<!--.*?-->|<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
            self.pictures += 1
            svg = re.sub(r'(\bid="|href="#|url\(#)', rf"\1f{self.pictures}-", svg)
            inches = float(re.findall(r'width="([\d.]+)pt"', svg)[0]) / 72
            size = f'style="width: {98 * inches / drawing.PAGE:.0f}%" stroke-linejoin="round" role="img"'
            pictures.append(re.sub('width="[^"]*" height="[^"]*"', size, svg, count=1).strip())
        caption = figure.caption and f"<figcaption>{escape(figure.caption)}</figcaption>"
        return f"<figure>{''.join(pictures)}{caption}</figure>"
