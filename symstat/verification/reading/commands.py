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
    "arcoth", "const",
)  # fmt: skip
"""Words that are not read, and must not be taken for their letters."""
OPERATORS = {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "over": "over", "{": r"\{", "}": r"\}", "\\": r"\\",
    "frac": "frac", "dfrac": "frac", "tfrac": "frac", "cfrac": "frac", "nicefrac": "frac", "sqrt": "sqrt",
    "approx": "≈", "simeq": "≈", "doteq": "≈", "cong": "≈", "equiv": "=", "prime": "'", "circ": "°",
    "lvert": "|", "rvert": "|", "vert": "|", "lbrack": "[", "rbrack": "]", "degree": "°",
    "langle": "⟨", "rangle": "⟩", "sfrac": "frac", "slash": "/", "lbrace": r"\{", "rbrace": r"\}", "mid": "|",
    "int": "∫", "sum": "∑", "max": "max", "min": "min", "lt": "<", "gt": ">", "in": "∈",
    "le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥",
    "Rightarrow": "⇒", "Longrightarrow": "⇒", "implies": "⇒", "therefore": "⇒", "leadsto": "⇒", "iff": "⇒",
    "Leftrightarrow": "⇒", "Longleftrightarrow": "⇒",
}  # fmt: skip
ARROWS = {
    "uparrow": "up", "↑": "up", "downarrow": "down", "↓": "down",
    "rightarrow": "to the right", "longrightarrow": "to the right", "to": "to the right", "→": "to the right",
    "leftarrow": "to the left", "longleftarrow": "to the left", "gets": "to the left", "←": "to the left",
    "circlearrowright": "clockwise", "curvearrowright": "clockwise", "↻": "clockwise", "↷": "clockwise",
    "circlearrowleft": "counterclockwise", "curvearrowleft": "counterclockwise", "↺": "counterclockwise",
    "↶": "counterclockwise",
}  # fmt: skip
INDEX_WORDS = ("max", "min", "sup", "inf", "lim", "to", "rightarrow", "perp", "parallel")
ACCENTS = {
    "bar": "bar",
    "overline": "bar",
    "hat": "hat",
    "widehat": "hat",
    "tilde": "tilde",
    "widetilde": "tilde",
    "underline": "under",
    "vec": "vec",
    "mathcal": "cal",
}
FONTS = (
    "mathrm",
    "mathit",
    "mathbf",
    "mathsf",
    "boldsymbol",
    "bm",
    "textbf",
    "text",
    "textrm",
    "textit",
    "operatorname",
    "mbox",
)
UPRIGHT = ("mathrm", "text", "textrm", "mbox")
SPACING = (",", ";", ":", ">", " ", "\n", "quad", "qquad", "enspace", "thinspace", "medspace", "thickspace")
SILENT = (
    "!", "left", "right", "displaystyle", "textstyle", "nonumber", "notag", "rm", "it", "bf", "limits",
    "nolimits", "scriptstyle", "small", "large", "Large", "normalsize", "strut", "mathstrut", "allowbreak",
    "nobreak", "relax", "protect", "xspace", "negthinspace", "middle", "mleft", "mright", "hfill", "qedhere",
    "qed", "checkmark", "blacksquare", "blacktriangleleft",
    *(size + side for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")),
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
    "flalign",
    "multlined",
    "dmath",
    "math",
)
REFUSED = (
    dict.fromkeys(("pm", "mp", "±", "∓"), "stands for two formulas; give each as a claim")
    | dict.fromkeys(("ne", "neq", "≠", "ll", "gg"), "makes it no equation")
    | dict.fromkeys(("prod", "iint", "oint", "infty", "lim", "dots", "ldots", "cdots"), "is not read")
    | {"!": "is not read", "%": "is not read; write a percentage as a fraction"}
)  # fmt: skip
