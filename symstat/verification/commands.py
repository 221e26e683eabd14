"""The LaTeX commands and environments that are read, besides the Greek letters."""

from __future__ import annotations

from symstat.text import arithmetic

FUNCTIONS = {name: function.__name__ for name, function in arithmetic.FUNCTIONS.items()} | {
    "arctg": "atan", "sh": "sinh", "ch": "cosh", "th": "tanh", "tgh": "tanh", "cotg": "cot",
    "arsinh": "asinh", "arcosh": "acosh", "artanh": "atanh",
    "sec": "sec", "csc": "csc", "cosec": "csc", "coth": "coth", "cth": "coth", "ctgh": "coth",
}  # fmt: skip
OPERATORS = {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "over": "over", "{": r"\{", "}": r"\}", "\\": r"\\",
    "frac": "frac", "dfrac": "frac", "tfrac": "frac", "cfrac": "frac", "nicefrac": "frac", "sqrt": "sqrt",
    "approx": "≈", "simeq": "≈", "doteq": "≈", "cong": "≈", "equiv": "=", "prime": "'", "circ": "°",
    "lvert": "|", "rvert": "|", "vert": "|", "lbrack": "[", "rbrack": "]", "degree": "°",
}  # fmt: skip
ACCENTS = {
    "bar": "bar",
    "overline": "bar",
    "hat": "hat",
    "widehat": "hat",
    "tilde": "tilde",
    "widetilde": "tilde",
}
FONTS = ("mathrm", "mathit", "mathbf", "mathsf", "boldsymbol", "text", "textrm", "textit", "operatorname")
SPACING = (",", ";", ":", ">", " ", "\n", "quad", "qquad", "enspace", "thinspace")
SILENT = (
    "!", "left", "right", "displaystyle", "textstyle", "nonumber", "notag", "rm", "it", "boxed", *"()[]",
    *(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r")),
)  # fmt: skip
MATRICES = ("matrix", "bmatrix", "pmatrix", "Bmatrix", "smallmatrix", "array")
DISPLAYS = (
    "aligned",
    "align",
    "equation",
    "split",
    "gather",
    "gathered",
    "multline",
    "eqnarray",
    "displaymath",
)
REFUSED = (
    dict.fromkeys(("pm", "mp", "±", "∓"), "stands for two formulas; give each as a claim")
    | dict.fromkeys(("le", "leq", "ge", "geq", "ne", "neq", "<", ">"), "makes it no equation")
    | dict.fromkeys(("sum", "prod", "int", "lim", "partial", "dots", "ldots", "cdots"), "is not read")
    | {"!": "is not read", "%": "is not read; write a percentage as a fraction"}
)  # fmt: skip
