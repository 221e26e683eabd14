"""Manuscripts in LaTeX, Markdown and notebooks."""

import json
import random
import shutil
from pathlib import Path

import pytest

import symstat
from symstat.core.errors import InputError, SymstatWarning

CHAPTER = Path(__file__).parents[2] / "derivations" / "chapter"
SET = 'symstat-set: model = "propped.toml"'
RIGHT, WRONG = r"M_A = \frac{wL^2}{8}", r"M_A = \frac{wL^2}{9}"
MARK = "% symstat: M(A,B)"


@pytest.fixture
def write(tmp_path):
    folder = tmp_path / "book"
    folder.mkdir()
    shutil.copy(CHAPTER / "propped.toml", folder)

    def written(text, name="main.tex", encoding="utf-8"):
        head = {"main.tex": f"% {SET}\n", "main.md": f"<!-- {SET} -->\n"}.get(name, "")
        (folder / name).write_bytes((head + text).encode(encoding))
        return folder / name

    return written


def verdicts(path):
    return " ".join(claim.verdict for claim in symstat.verify(path))


def test_the_tutorial_has_three_misprints(cli, tmp_path):
    before = (CHAPTER / "chapter.tex").read_bytes()
    run = cli("verify", CHAPTER / "chapter.tex", "--json", "--report", tmp_path / "errata.html")
    failed = [(claim["line"], claim["verdict"]) for claim in run.json["claims"] if not claim["passed"]]
    assert run.status == 1 and failed == [(20, "refuted"), (42, "refuted"), (55, "refuted")]
    assert len(run.json["claims"]) == 12 and run.json["unmarked"] == 4
    assert "equation eq:wall" in (tmp_path / "errata.html").read_text()
    assert (CHAPTER / "chapter.tex").read_bytes() == before


# fmt: off
TEXTS = [
    (rf"\newcommand*{{\f}}[2][8]{{\frac{{#2}}{{#1}}}} $\f{{wL^2}}$ {MARK}" "\n" rf"$\f[9]{{wL^2}}$ {MARK}",
     "proved refuted"),
    (rf"\def\n{{9}}\let\m\n \renewcommand\n{{8}} $wL^2/\n$ {MARK}" "\n" rf"$wL^2/\m$ {MARK}",
     "proved refuted"),
    (rf"\def\n{{8}}{{\def\n{{9}}}}\iffalse\def\n{{7}}\fi $\frac{{wL^2}}\n$ {MARK}", "proved"),
    (rf"\def\n{{8}}\ifx\a\b\def\n{{9}}\fi $wL^2/\n$ {MARK}", "unreadable"),
    (rf"\newif\ifold\oldtrue\ifold\def\n{{9}}\else\def\n{{8}}\fi $wL^2/\n$ {MARK}", "refuted"),
    (r"\def\d{8w} $\frac{w^2L^2}\d$ " + MARK, "proved"),
    (r"\newcommand{\MA}{\ensuremath{M_A = wL^2/8}} 50\% of \MA{} " + MARK, "proved"),
    (r"\DeclareMathOperator{\tg}{tg}\DeclarePairedDelimiter\abs{\lvert}{\rvert}"
     r"\[ \abs*{M} = \frac{wL^2}{8} \tg\frac{\pi}{4} \] " + MARK, "proved"),
    (rf"\def\be{{\begin{{equation}}}}\def\ee{{\end{{equation}}}}{chr(10)}{MARK}" f"\n\\be {WRONG} \\ee",
     "refuted"),
    (r"\def\a{\a\a} $\a$ and \a{}" f"\n${RIGHT}$ {MARK}\n$\\a$ {MARK}", "proved unreadable"),
    (r"\def\a#1{#1#1}\def\b{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{\a{x}}}}}}}}}}}}}}}}}}}"
     f"$\\b$ {MARK}", "unreadable"),
    (f"\\begin{{verbatim}}\n${WRONG}$ {MARK}\n\\end{{verbatim}} \\verb|$%| ${RIGHT}$ {MARK}", "proved"),
    (f"% ${WRONG}$ {MARK}\n${RIGHT}$ % hogging {MARK}", "proved"),
    (f"{MARK}\nThe moment at $A$ is\n\\[ {WRONG} \\]", "refuted"),
    (f"\\begin{{equation}} {MARK}\n\\begin{{split}} M &= wL^2/8 \\\\\n &= wL \\end{{split}}\\end{{equation}}",
     "refuted"),
    (f"\\begin{{align}} M &= wL^2/8 \\nonumber \\\\ {MARK}\n &\\quad - wL^2 \\end{{align}}", "refuted"),
    (f"\\begin{{multline}} M = wL^2/8 \\\\ {MARK}\n + wL^2 \\end{{multline}}", "refuted"),
    ("\\begin{eqnarray} R_A & = & 5wL/8 \\\\ % symstat: Ry(A)\n R_B & = & wL - R_A % symstat: Ry(B)\n"
     "\\end{eqnarray}", "proved proved"),
    ("% symstat: Ry(A), Ry(B)\n\\begin{subequations}\\begin{gather} R_A = 5wL/8 \\tag{1a} \\\\"
     "\\intertext{and, for $B$,} R_B = wL/8 \\end{gather}\\end{subequations}", "proved refuted"),
    (r"$$ R_A = 5wL/8, \qquad R_B = 3wL/8 \uparrow $$ % symstat: Ry(A), Ry(B)", "proved proved"),
    (r"$$ R_A = 5wL/8, \qquad R_B = wL $$ % symstat: Ry(A), -", "proved"),
    (r"$$ R_A = 5wL/8, \qquad R_B = wL $$ % symstat: Ry(A)", "unreadable"),
    (r"\[ \sum M_A = 0 \quad\Rightarrow\quad R_B = 3wL/8 \] % symstat: Ry(B)", "proved"),
    (r"\[ R_B = 3wL/8 \rightarrow \] % symstat: Ry(B)", "unreadable"),
    (r"\[ R_{A,B} = wL/2 \pm wL/8 \] % symstat: Ry(A), Ry(B)", "proved"),
    ("\\[\\begin{array}{lcc} \\text{UDL} & 5wL/8 & \\multicolumn{1}{c}{-wL} % symstat: Ry(A), Ry(B)\n"
     "\\end{array}\\]", "proved refuted"),
    ("\\begin{tabular}{l>{$}c<{$}} uniform & 5wL/8 % symstat: Ry(A)\n\\end{tabular}", "proved"),
    ("\\begin{tabular}{ll} $M_A$ & $= wL^2/8$ " f"{MARK}\n\\end{{tabular}}", "proved"),
    (f"$M = 30$~kNm {MARK}\n$M = 30$ Nm {MARK}\n$M = wL^2/8$ $+ 1$ {MARK}", "agrees refuted refuted"),
    ("$M = -wL^2/8 + 5wLx/8 - wx^2/2$ for $0 < x < L$. % symstat: moment(A,B,x)\n"
     "$M(L/2) = wL^2/16$ % symstat:\n$M'(0) = wL$ % symstat:", "proved proved refuted"),
    ("$R = 37.5$ % symstat: Ry(A)\n$M = 4R - 120 = 30$ " + MARK, "agrees agrees"),
    ("$R = wL$ % symstat: Ry(A)\n$S = wL - R$ % symstat: Ry(B)\n$R = 3wL/8$ % symstat: Ry(B)",
     "refuted proved proved"),
    ("$(a+b)^2 = a^2 + 2ab + b^2$ % symstat:\n$(L-a)^2 = L^2 - a^2$ % symstat:\n$M = Z L = wL^2$ % symstat:",
     "proved refuted unreadable"),
]
# fmt: on


@pytest.mark.parametrize(("text", "expected"), TEXTS, ids=range(len(TEXTS)))
def test_latex(write, text, expected):
    assert verdicts(write(text)) == expected, symstat.verify(write(text)).to_text()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"Words {MARK}\n\\[ {RIGHT} \\]", "line 2: this mark marks nothing"),
        (f"\\[ {RIGHT} \\]\n{MARK}", "line 3: this mark marks nothing"),
        (f"{MARK}\n\\begin{{odd}} {WRONG} \\end{{odd}}\n\\[ {RIGHT} \\]", "line 2: this mark marks nothing"),
        (f"${RIGHT}$ % symstat M(A,B)", "line 2: a mark starts with"),
        (f'${RIGHT}$ % symstat: quantty = "M(A,B)"', "line 2, quantty: unknown key"),
        (f"${RIGHT}$ % symstat: M(A,C)", "line 2: .* no node 'C'"),
        (f"${RIGHT}$", "none of the 1 formulas"),
        (f"\\iffalse ${RIGHT}$ {MARK}", r"line 2: this \\iffalse has no"),
        (r"\input{main}", "line 2: 'main' is included within itself"),
        (r"\input{lost}", "line 2: the file 'lost' is not found"),
        (r"\input{../outside}", "outside the manuscript's folder"),
        (r"\include{link}", "outside the manuscript's folder"),
    ],
)
def test_a_fault_names_its_line(write, tmp_path, text, said):
    (tmp_path / "outside.tex").write_text(f"${RIGHT}$ {MARK}")
    (tmp_path / "book" / "link.tex").symlink_to(tmp_path / "outside.tex")
    with pytest.raises(InputError, match=said):
        symstat.verify(write(text))


def test_a_mark_in_unprinted_text_is_told_of(write):
    with pytest.warns(SymstatWarning, match="line 3"):
        assert verdicts(write(f"${RIGHT}$ {MARK}\n\\iffalse ${WRONG}$ {MARK}\n\\fi")) == "proved"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_included_files_keep_their_lines(write, cli, encoding):
    write(f"é\r\n{MARK}\r\n\\[\r\n{WRONG} \\label{{eq:m}} \\]\r\n", "part.tex", encoding)
    run = cli("verify", write("$a = b$ \\input part\n"))
    assert run.status == 1 and "part.tex:4: refuted\n  claim: M(A,B) (equation eq:m)" in run.out
    assert "1 formula is not marked" in run.out


MARKDOWN = rf"""It costs $5, or 20% more. $\newcommand{{\len}}{{L}}$

```latex
${WRONG}$ <!-- symstat: M(A,B) -->
```

<!-- symstat: M(A,B) -->
$$
M_A = \frac{{w\len^2}}{{8}}
$$ (eq-wall)

Write `<!-- symstat: x -->` as here:

| $5wL/8$ <!-- symstat: Ry(A) --> | $wL/8$ <!-- symstat: Ry(B) --> |

<!-- symstat: M(A,B) -->
```math
{WRONG}
```
"""


def test_markdown(write):
    claims = symstat.verify(write(MARKDOWN, "main.md"))
    assert [(c.line, c.verdict) for c in claims] == [
        (10, "proved"), (15, "proved"), (15, "refuted"), (19, "refuted"),
    ]  # fmt: skip
    assert claims[0].source == "equation eq-wall"


def test_a_notebook(write):
    cells = [
        {"cell_type": "markdown", "source": f"<!-- {SET} -->"},
        {"cell_type": "code", "source": [f"# ${WRONG}$ <!-- symstat: M(A,B) -->"], "outputs": []},
        {"cell_type": "markdown", "source": MARKDOWN.splitlines(keepends=True)},
    ]
    path = write(json.dumps({"cells": cells}, indent=1), "book.ipynb")
    assert verdicts(path) == "proved proved refuted refuted"
    assert "{9}" in path.read_text().split("\n")[symstat.verify(path)[3].line - 1]
    with pytest.raises(InputError, match="not a Jupyter notebook"):
        symstat.verify(write("[1]", "book.ipynb"))


@pytest.mark.filterwarnings("ignore::symstat.core.errors.SymstatWarning")
@pytest.mark.parametrize("name", ["main.tex", "main.md"])
def test_any_text_is_judged_or_refused_and_a_misprint_never_passes(write, name):
    words = r"""
    $ $$ \[ \] { } [ ] & \\ , = - + x \quad \begin{align} \end{align} \begin \end \def \a #1 \newcommand \let
    \iffalse \fi \else \ifx \frac \input \verb| \label{a} \ensuremath \SI ` ``` <!-- --> % \intertext \left(
    \begin{tabular} \begin{array}{c} \end{array} \multicolumn \global \edef \newenvironment
    """
    pieces = [*words.split(), " ", "\n", "\n\n"]
    chance, judged = random.Random(name), 0
    mark = MARK if name == "main.tex" else "<!-- symstat: M(A,B) -->"
    for _ in range(150):
        before, after = ("".join(chance.choices(pieces, k=chance.randint(0, 5))) for _ in range(2))
        try:
            claims = symstat.verify(write(f"{before}\n${WRONG}$ {mark}\n{after}", name))
        except InputError:
            continue
        judged += 1
        assert not claims.passed, (before, after)
    assert judged > 50
