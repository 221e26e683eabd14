"""The public home of the errors, which tracebacks and pickles name wherever the classes are defined."""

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

for _name in __all__:
    globals()[_name].__module__ = __name__
