"""The working of the sparse floating-point solver: what was solved, and how well."""

from __future__ import annotations

from symstat.analysis.linear.sparse.solver import SparseResults
from symstat.core.text.digits import number
from symstat.working.steps import Heading, Step, table, text


def summary(results: SparseResults) -> list[Step]:
    return [
        text(
            f"Solved in floating point, with {len(results.assembly.free)} unknown displacements. "
            f"The nodes balance to {number(results.unbalance, 1)} of the largest force."
        )
    ]


def working(results: SparseResults) -> list[Step]:
    frame, assembly, equations = results.frame, results.assembly, results.equations
    counts = {
        "Nodes": len(frame.nodes),
        "Members": len(frame.members),
        "Unknown displacements": len(assembly.free),
        "Constraints of rigid members": len(assembly.rigid_members),
        "Independent constraints": len(equations.kept),
        "Entries of the stiffness matrix": equations.entries,
    }
    return [
        Heading("Sparse stiffness equations"),
        text(
            "Exact fractions would be costly here. The stiffness and the fixed-end forces of each kind "
            "of member are derived in closed form from its differential equations, and then evaluated in "
            "floating point. Each independent constraint of a rigid member adds an equation, and its force "
            "as an unknown. The geometry alone shows that the frame is no mechanism."
        ),
        table(("", "Number"), [(name, str(count)) for name, count in counts.items() if count], "The system"),
        *summary(results),
    ]
