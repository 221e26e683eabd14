"""The functions that a program may call, and what each target calls them."""

from __future__ import annotations

from typing import NamedTuple


class Function(NamedTuple):
    """A name is empty where the target has no such function. C and Python's `math` agree on `c`."""

    numpy: str
    c: str
    sheet: str
    mpmath: str


FUNCTIONS = {
    **{
        name: Function(name, name, name.upper(), name)
        for name in ("sqrt", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")
    },
    **{
        name: Function("arc" + name[1:], name, name.upper(), name)
        for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh")
    },
    "log": Function("log", "log", "LN", "log"),
    "log1p": Function("log1p", "log1p", "", "log1p"),
    "abs": Function("absolute", "fabs", "ABS", "fabs"),
    "floor": Function("floor", "floor", "INT", "floor"),
    "pow": Function("power", "pow", "POWER", "power"),
    "min": Function("minimum", "fmin", "MIN", ""),
    "max": Function("maximum", "fmax", "MAX", ""),
    "besselj": Function("", "", "", "besselj"),
}

OPERATORS = {"add": "+", "sub": "-", "mul": "*", "div": "/"}
