"""Symbolic statics and stability of plane frames.

The names in `__all__` are the public interface. Everything in the subpackages may change.
"""

from __future__ import annotations

import importlib
from typing import Any

__version__ = "0.1.0"

# Imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "load": "api.model",
    "Model": "api.model",
    "Solution": "api.solution",
    "formula": "api.catalogue",
    "formulas": "api.catalogue",
    "verify": "api.verification",
    "verify_formula": "api.verification",
    "kernel": "api.design",
    "sweep": "api.design",
    "chart": "api.design",
    "export": "api.design",
    "load_net": "api.net",
    "Net": "api.net",
    "grid_net": "api.net",
    "SymstatError": "core.errors",
    "InputError": "core.errors",
    "MechanismError": "core.errors",
    "MethodError": "core.errors",
    "SingularError": "core.errors",
    "LimitError": "core.errors",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symstat' has no attribute '{name}'")
    from symstat.core.limits import locked

    with locked():  # threads that import at once can meet half a module
        globals()[name] = getattr(importlib.import_module(f"symstat.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
