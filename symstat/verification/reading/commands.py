"""The LaTeX commands and environments that are read, besides the Greek letters."""

from __future__ import annotations

from symstat.core.text import arithmetic

FUNCTIONS = {name: function.__name__ for name, function in arithmetic.FUNCTIONS.items()} | {
    "arctg": "atan", "sh": "sinh", "ch": "cosh", "th": "tanh", "tgh": "tanh", "cotg": "cot",
    "arsinh": "asinh", "arcosh": "acosh", "artanh": "atanh",
    "sec": "sec", "csc": "csc", "cosec": "csc", "coth": "coth", "cth": "coth", "ctgh": "coth",
    "sen": "sin", "senh": "sinh", "arcsen": "asin", "tang": "tan", "cotan": "cot",
    "ctn": "cot", "cotgh": "coth",
    "sech": "sech", "csch": "csch", "cosech": "csch", "lg": "lg", "arcsinh": "asinh", "arccosh": "acosh",
    "arctanh": "atanh", "arsh": "asinh", "arch": "acosh", "arth": "atanh", "argsh": "asinh", "argch": "acosh",
    "argth": "atanh",
}  # fmt: skip
FUNCTIONS |= {name.capitalize(): function for name, function in FUNCTIONS.items() if len(name) > 2}
NO_PRODUCTS = (
    "max", "min", "sgn", "sign", "erf", "erfc", "sinc", "det", "mod", "floor", "ceil", "round", "sqr", "cbrt",
    "diff", "sum", "lim", "acot", "arccot", "arcctg", "arccotg", "asec", "arcsec", "acsc", "arccsc", "acoth",
    "arcoth", "and", "for", "where", "with", "when", "const",
)  # fmt: skip
"""Words that are not read, and must not be taken for their letters."""
OPERATORS = {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "over": "over", "{": r"\{", "}": r"\}", "\\": r"\\",
    "frac": "frac", "dfrac": "frac", "tfrac": "frac", "cfrac": "frac", "nicefrac": "frac", "sqrt": "sqrt",
    "approx": "≈", "simeq": "≈", "doteq": "≈", "cong": "≈", "equiv": "=", "prime": "'", "circ": "°",
    "lvert": "|", "rvert": "|", "vert": "|", "lbrack": "[", "rbrack": "]", "degree": "°",
    "langle": "⟨", "rangle": "⟩",
}  # fmt: skip
ACCENTS = {
    "bar": "bar",
    "overline": "bar",
    "hat": "hat",
    "widehat": "hat",
    "tilde": "tilde",
    "widetilde": "tilde",
}
FONTS = (
    "mathrm",
    "mathit",
    "mathbf",
    "mathsf",
    "boldsymbol",
    "text",
    "textrm",
    "textit",
    "operatorname",
    "mbox",
)
UPRIGHT = ("mathrm", "text", "textrm", "mbox")
SPACING = (",", ";", ":", ">", " ", "\n", "quad", "qquad", "enspace", "thinspace")
SILENT = (
    "!", "left", "right", "displaystyle", "textstyle", "nonumber", "notag", "rm", "it", "boxed",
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
    | dict.fromkeys(("sum", "prod", "int", "lim", "dots", "ldots", "cdots"), "is not read")
    | {"!": "is not read", "%": "is not read; write a percentage as a fraction"}
)  # fmt: skip
