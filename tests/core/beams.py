"""Small models, and comparing closed forms."""

import sympy

import symstat
from symstat.core.text.expression import parse


def beam(*loads, left="fixed", right="fixed", top=None, **member):
    """One member A-B of length L. A load with no `node` or `member` is on A-B."""
    supports = {node: kind for node, kind in (("A", left), ("B", right)) if kind}
    return symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI", **member}],
        supports=supports,
        loads=[load if "node" in load else {"member": ["A", "B"], **load} for load in loads],
        **(top or {}),
    )


def chain(points, supports, loads=(), members=None, **top):
    """Members from each point to the next. `members` adds keys to some of them, by index."""
    names = list(points)
    listed = [
        {"nodes": names[k : k + 2], "EI": "EI", **(members or {}).get(k, {})} for k in range(len(names) - 1)
    ]
    return symstat.Model(nodes=points, members=listed, supports=supports, loads=list(loads), **top)


def same(found, expected):
    """Whether two expressions are identical, by SymPy's own simplification with positive symbols."""
    difference = found - (parse(expected) if isinstance(expected, str) else expected)
    return sympy.simplify(sympy.posify(difference)[0]) == 0
