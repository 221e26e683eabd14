"""A derivation as a LaTeX document. It needs only the packages of a basic TeX installation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from symstat.report import drawing, tables
from symstat.report.fitting import PAGE, Fitter
from symstat.report.letters import escape
from symstat.report.mathematics import upright
from symstat.report.measure import math_width, text_width
from symstat.working.steps import Cell, Derivation, Equation, Figure, Heading, Step, Table, Text

_PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\usepackage{lmodern,amsmath,amssymb,graphicx,booktabs,longtable,array}
\usepackage[margin=22mm]{geometry}
\ifdefined\pdfinfoomitdate \pdfinfoomitdate=1 \pdftrailerid{} \pdfsuppressptexinfo=-1 \fi
\setcounter{MaxMatrixCols}{60}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
\setlength{\emergencystretch}{4em}
\setlength{\tabcolsep}{4pt}
\setlength{\LTleft}{0pt}
\setlength{\LTpre}{0.6ex}
\setlength{\LTpost}{1.2ex}
\raggedbottom
\newsavebox{\measured}
% One line of an equation, indented by #1, and scaled down should it still be too wide.
\newcommand{\mathline}[2]{\par\sbox{\measured}{\hspace{#1}$\displaystyle #2$}%
  \ifdim\wd\measured>\linewidth\resizebox{\linewidth}{!}{\usebox{\measured}}\else\usebox{\measured}\fi
  \par\vspace{0.4ex}}
% Mathematics in a table, with room above and below.
\newcommand{\mathcell}[1]{\sbox{\measured}{$\displaystyle #1$}%
  \raisebox{0pt}[\dimexpr\ht\measured+3pt][\dimexpr\dp\measured+3pt]{\usebox{\measured}}}
% Start a new page unless #1 is left on this one.
\newcommand{\keep}[1]{\par\penalty9000\relax
  \ifdim\dimexpr\pagegoal-\pagetotal\relax<#1\newpage\fi}
"""
_TABLE_PAGE = 49.0  # ems of the smaller type
_GAP = 0.9
_INLINE = 30.0


def document(derivation: Derivation, folder: str) -> tuple[str, dict[str, bytes]]:
    """The source, and the figures that it expects in `folder`, by file name."""
    writer = _TexWriter(folder)
    title = [rf"{{\raggedright\Large\bfseries {escape(derivation.title)}\par}}"]
    title += [rf"{{\raggedright\large {escape(derivation.subtitle)}\par}}"] if derivation.subtitle else []
    body: list[str] = []
    for index, step in enumerate(derivation.steps):
        blocks = list(writer.step(step))
        if blocks and not _leads_on(derivation.steps, index - 1):
            blocks[0] = _keep(derivation.steps, index) + blocks[0]
        if blocks and not isinstance(step, Heading) and _leads_on(derivation.steps, index):
            blocks[-1] = blocks[-1].removesuffix(r"\medskip") + r"\par\nopagebreak"
        body += blocks
    return "\n\n".join([_PREAMBLE + r"\begin{document}", *title, *body, "\\end{document}\n"]), writer.figures


def _leads_on(steps: Sequence[Step], index: int) -> bool:
    """Whether a step introduces the next, so that no page may end between them."""
    if not 0 <= index < len(steps) - 1:
        return False
    step, following = steps[index : index + 2]
    if isinstance(step, Figure):
        return not step.caption and isinstance(following, Table) and _is_short(following)
    introduced = isinstance(following, Equation | Table | Figure)
    return isinstance(step, Heading) or (isinstance(step, Text) and introduced)


def _keep(steps: Sequence[Step], start: int) -> str:
    """Room for a long table's first rows and what introduces it. TeX sees to the other steps by itself."""
    end = next(index for index in range(start, len(steps)) if not _leads_on(steps, index))
    table = steps[end]
    if not isinstance(table, Table) or _is_short(table):
        return ""
    return rf"\keep{{{3 * (end - start) + 14}\baselineskip}}"


class _TexWriter:
    def __init__(self, folder: str) -> None:
        self.folder, self.fitter = folder, Fitter(upright)
        self.figures: dict[str, bytes] = {}

    def step(self, step: Step) -> Iterator[str]:
        if isinstance(step, Heading):
            command = "section" if step.level == 1 else "subsection*"
            yield rf"\{command}{{\raggedright {escape(step.text)}}}"
        elif isinstance(step, Text):
            yield "".join(
                escape(part) if isinstance(part, str) else f"${self.fitter.within(part, _INLINE)}$"
                for part in step.parts
            )
        elif isinstance(step, Equation):
            yield from _equations(self.fitter.equation(step))
        elif isinstance(step, Table):
            yield from self.table(step)
        else:
            yield from self.figure(step)
        yield from _equations(self.fitter.definitions())

    def cell(self, cell: Cell, room: float) -> tuple[str, float]:
        source, width = "", 0.0
        for part in tables.parts(cell):
            if isinstance(part, str):
                numeric = part.startswith("-") and part[1:2].isdigit()
                source += escape("−" + part[1:] if numeric else part)
                width += text_width(part)
            else:
                math = self.fitter.within(part, room)
                source += rf"\mathcell{{{math}}}" if r"\frac" in math or r"\begin" in math else f"${math}$"
                width += math_width(math)
        return source, width

    def table(self, table: Table) -> Iterator[str]:
        prose = [tables.is_prose(table, column) for column in range(len(table.header))]
        room = PAGE * (0.45 if any(prose) else 0.7)
        cells = [[self.cell(cell, room) for cell in row] for row in (table.header, *table.rows)]
        natural = [max(width for _, width in column) for column in zip(*cells, strict=True)]
        widths = tables.narrowed(table, natural, _TABLE_PAGE, _GAP, 11)
        for column in (column for column, wraps in enumerate(prose) if wraps):  # but its mathematics does not
            maths = [p for row in table.rows for p in tables.parts(row[column]) if not isinstance(p, str)]
            widths[column] = max([widths[column], *(self.cell(part, room)[1] + 0.5 for part in maths)])
        sources = [[source for source, _ in row] for row in cells]
        for index, column in table.underlined:
            sources[index + 1][column] = rf"\underline{{{sources[index + 1][column]}}}"
        for count, columns in enumerate(tables.blocks(table, widths, _TABLE_PAGE, _GAP)):
            shapes = [
                rf">{{\raggedright\arraybackslash}}p{{{widths[c]:.1f}em}}"
                if widths[c] < natural[c]
                else "lr"[tables.is_numeric(table, c)]
                for c in columns
            ]
            rows = [" & ".join(row[c] for c in columns) + r" \\" for row in sources]
            body = [(r"\midrule " if n and n in table.rules else "") + row for n, row in enumerate(rows[1:])]
            caption = table.caption and escape(table.caption + (" (continued)" if count else ""))
            head = "\n".join([r"\toprule", *self.groups(table, columns), rows[0] + r" \midrule"])
            yield _environment(f"@{{}}{''.join(shapes)}@{{}}", caption, head, body, _is_short(table))

    def groups(self, table: Table, columns: list[int]) -> list[str]:
        if not table.groups:
            return []
        titles, rules, start = [], [], 1
        for title, count in tables.spans(table, columns):
            titles.append(rf"\multicolumn{{{count}}}{{c}}{{{self.cell(title, PAGE)[0]}}}")
            if title != "" and start > table.keys:
                rules.append(rf"\cmidrule(lr){{{start}-{start + count - 1}}}")
            start += count
        return [" & ".join(titles) + r" \\", "".join(rules)]

    def figure(self, figure: Figure) -> Iterator[str]:
        for start in range(0, len(figure.drawings), figure.columns):
            pictures = []
            for item in figure.drawings[start : start + figure.columns]:
                name = f"{len(self.figures) + 1}.pdf"
                self.figures[name] = drawing.render(item, "pdf", drawing.PAGE / figure.columns)
                pictures.append(rf"\includegraphics{{{self.folder}/{name}}}")
            last = start + figure.columns >= len(figure.drawings)
            caption = rf"\\[0.5ex]{{\small {escape(figure.caption)}\par}}" if figure.caption and last else ""
            row = "%\n".join(pictures)
            yield rf"\begin{{minipage}}{{\linewidth}}\centering {row}{caption}\end{{minipage}}\par\medskip"


def _is_short(table: Table) -> bool:
    """Whether a table is sure to fit a page, and so need not be split over two."""
    return len(table.rows) <= (4 if any(tables.is_prose(table, c) for c in range(len(table.header))) else 12)


def _environment(columns: str, caption: str, head: str, body: list[str], short: bool) -> str:
    rows = "\n".join(body)
    if short:
        start = rf"\begin{{minipage}}{{\linewidth}}\vspace*{{0.8ex}}\small {caption}\par\smallskip"
        start += rf"\begin{{tabular}}{{{columns}}}"
        return f"{start}\n{head}\n{rows}\n" + r"\bottomrule\end{tabular}\end{minipage}\par\medskip"
    start = rf"\keep{{9\baselineskip}}{{\small {caption}\nopagebreak\begin{{longtable}}{{{columns}}}"
    return f"{start}\n{head}" + rf"\endhead\bottomrule\endfoot{chr(10)}{rows}\end{{longtable}}}}"


def _equations(equations: Iterable[list[str]]) -> Iterator[str]:
    for first, *rest in equations:
        following = (rf"\mathline{{3.5em}}{{{line}}}" for line in rest)
        yield "\n".join([rf"\mathline{{1em}}{{{first}}}", *following])
