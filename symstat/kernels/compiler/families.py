"""Polynomials in one and the same ratio, which NumPy evaluates fastest as one product of matrices."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from symstat.kernels.compiler.program import Instruction, Program

_FEWEST_TERMS = 24  # below it Horner's rule is as fast
_SMALL_PRODUCT = 2**17  # multiplications; for more, BLAS starts threads, which cost more than they gain


def gathered(program: Program, varying: Collection[int]) -> Program:
    """With a step "family" for all polynomials in one varying value, and a "row" for each of them.

    A family's datum is the matrix of their coefficients, and a row's datum is its number.
    """
    families: dict[int, dict[int, Sequence[float]]] = {}
    for index, (variable, coefficients) in program.polynomials.items():
        families.setdefault(variable, {})[index] = coefficients
    steps = list(program.steps)
    for variable, members in families.items():
        if variable in varying and sum(map(len, members.values())) >= _FEWEST_TERMS:
            matrix = np.zeros((len(members), max(map(len, members.values()))))
            for row, (index, coefficients) in enumerate(members.items()):
                matrix[row, : len(coefficients)] = coefficients
                steps[index] = Instruction("row", (len(steps),), row)
            steps.append(Instruction("family", (variable,), matrix))
    return program if len(steps) == len(program.steps) else _without_idle_steps(steps, program)


def _without_idle_steps(steps: list[Instruction], program: Program) -> Program:
    """In their old order, with each family before its first row."""
    needed, waiting = set[int](), list(program.outputs)
    while waiting:
        if (index := waiting.pop()) not in needed:
            needed.add(index)
            waiting += steps[index].operands
    places: dict[int, int] = {}
    for index in sorted(needed):
        for step in (*steps[index].operands, index):
            places.setdefault(step, len(places))
    return Program.of(steps, places, program.outputs)


def evaluate(matrix: NDArray[np.float64], variable: NDArray[np.float64], out: NDArray[np.float64]) -> None:
    """`out` gets a row for each polynomial, and has room below them for the powers."""
    rows, powers = out[: len(matrix)], out[len(matrix) :]
    powers[0], powers[1] = 1, variable
    for degree in range(2, len(powers)):
        np.multiply(powers[degree - 1], variable, powers[degree])
    width = max(_SMALL_PRODUCT // matrix.size // 8 * 8, 8)
    for start in range(0, len(variable), width):
        np.matmul(matrix, powers[:, start : start + width], rows[:, start : start + width])
