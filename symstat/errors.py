"""The errors under the name that the first releases printed. `symstat` itself exports them all."""

from symstat.core.errors import (
    InfiniteError,
    InputError,
    LimitError,
    MechanismError,
    MethodError,
    OrderError,
    SingularError,
    SymstatError,
    SymstatWarning,
)

__all__ = [
    "InfiniteError", "InputError", "LimitError", "MechanismError", "MethodError", "OrderError",
    "SingularError", "SymstatError", "SymstatWarning",
]  # fmt: skip
