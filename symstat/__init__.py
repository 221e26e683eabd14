"""Symbolic statics and stability of frames.

The names in `__all__` are the public interface. Everything in the subpackages may change.
"""

import importlib
from typing import TYPE_CHECKING

__version__ = "0.2.0"

__all__ = [
    "load", "Model", "Solution", "ShortForms", "Extreme", "Buckling", "EffectiveLength", "Check",
    "InfluenceLine", "InfluencePiece", "Worst", "Bounds",
    "formula", "formulas", "CatalogueFormula",
    "verify", "verify_formula", "Verification", "Verdict",
    "kernel", "sweep", "chart", "export", "Kernel", "Sweep", "Chart",
    "load_net", "grid_net", "Net", "NetSolution",
    "SymstatError", "InputError", "MechanismError", "MethodError", "SingularError", "LimitError",
    "SymstatWarning",
]  # fmt: skip

# Editors and type checkers read these imports. At run time each is made on first use, so that a command
# pays only for what it needs.
if TYPE_CHECKING:
    from symstat.api.buckling import Buckling, EffectiveLength
    from symstat.api.catalogue import CatalogueFormula, formula, formulas
    from symstat.api.design import Chart, Kernel, Sweep, chart, export, kernel, sweep
    from symstat.api.eurocode import Check
    from symstat.api.influence import Bounds, InfluenceLine, InfluencePiece, Worst
    from symstat.api.model import Model, load
    from symstat.api.net import Net, NetSolution, grid_net, load_net
    from symstat.api.solution import Extreme, ShortForms, Solution
    from symstat.api.verification import Verdict, Verification, verify, verify_formula
    from symstat.errors import (
        InputError,
        LimitError,
        MechanismError,
        MethodError,
        SingularError,
        SymstatError,
        SymstatWarning,
    )
else:
    _MODULES = {
        "buckling": ("Buckling", "EffectiveLength"),
        "catalogue": ("CatalogueFormula", "formula", "formulas"),
        "design": ("Chart", "Kernel", "Sweep", "chart", "export", "kernel", "sweep"),
        "eurocode": ("Check",),
        "influence": ("Bounds", "InfluenceLine", "InfluencePiece", "Worst"),
        "model": ("Model", "load"),
        "net": ("Net", "NetSolution", "grid_net", "load_net"),
        "solution": ("Extreme", "ShortForms", "Solution"),
        "verification": ("Verdict", "Verification", "verify", "verify_formula"),
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'symstat' has no attribute '{name}'")
        from symstat.core.limits import locked

        with locked():  # threads that import at once can meet half a module
            home = importlib.import_module("symstat.errors")  # which also gives the errors their public names
            for module, names in _MODULES.items():
                if name in names:
                    home = importlib.import_module(f"symstat.api.{module}")
        globals()[name] = getattr(home, name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
