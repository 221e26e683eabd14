"""Müller-Breslau's line against the frame solved anew for each position of the force, exactly."""

import random
from dataclasses import replace

import pytest
import sympy
from sympy import Rational, S

from symstat.analysis.influence.effect import Effect
from symstat.analysis.influence.line import ExactLine
from symstat.analysis.influence.release import release
from symstat.analysis.linear import displacement
from symstat.core.errors import MechanismError, SymstatError
from symstat.core.text.expression import X
from symstat.model.loads import PointLoad
from symstat.model.quantity import ALONG, read_quantity, standard_quantities
from symstat.model.reader import build_frame
from tests.sparse.frames import random_tables

PATH = ("0_0", "1_0", "1_1", "1_2")
LENGTHS = (3, 4, 4)
ANGLE = 180 * sympy.atan(Rational(-4, 3)) / sympy.pi
FORCE = (Rational(3, 5), Rational(-4, 5), S.Zero)


def some_quantities(frame, chance):
    """One of every sort, with sections on the path, at its nodes and under its loads."""
    leg = chance.randrange(3)
    i, j = chance.sample(PATH[leg : leg + 2], 2)
    section = chance.choice([0, 1, 2, LENGTHS[leg]])
    names = [f"{kind}({i},{j},{section})" for kind in ALONG] + [
        f"{kind}({i},{j})" for kind in ("M", "V", "rot")
    ]
    names += [f"{kind}(0_{chance.randrange(3)})" for kind in ("Rx", "Ry", "Rm")]
    return [read_quantity(name, frame) for name in names] + chance.sample(standard_quantities(frame), 3)


def braced_tables(seed):
    """Axially rigid and cross-braced, with some rigid members: full of self-stresses of both kinds."""
    tables = random_tables(seed, 1, 2, haunches=False)
    joined = [set(member["nodes"]) for member in tables["members"]]
    diagonals = [[f"0_{b + k}", f"1_{b + 1 - k}"] for b in (0, 1) for k in (0, 1)]
    tables["members"] += [
        {"nodes": ends, "type": "bar", "EI": 90} for ends in diagonals if set(ends) not in joined
    ]
    for number, member in enumerate(tables["members"]):
        member["EA"] = "rigid"
        if (number + seed) % 3 and "type" not in member:
            member["EI"] = "rigid"
    return tables


def compare(tables, seed):
    frame = build_frame(**tables)
    try:
        moved = {}
        for leg, length in enumerate(LENGTHS):
            index, reverse = frame.find_member(*PATH[leg : leg + 2])
            for at in (0, 1, 2, length):
                load = PointLoad(index, S(at), FORCE, reverse)
                moved[sum(LENGTHS[:leg]) + at] = displacement.solve(replace(frame, loads=(load,)))
    except MechanismError:
        with pytest.raises(MechanismError):
            release(frame, read_quantity("Ry(0_0)", frame))
        return
    try:
        loaded = displacement.solve(frame)
    except SymstatError:
        loaded = None
    for quantity in some_quantities(frame, random.Random(seed)):
        released = release(frame, quantity)
        line = ExactLine(released, PATH, ANGLE).formula.expr
        for x, state in moved.items():
            assert line.subs(X, x) == state.value(quantity).expr(), (quantity, x)
        if loaded:
            assert Effect(released).formula.expr == loaded.value(quantity).expr(), quantity
        else:
            with pytest.raises(SymstatError, match="infinite force"):
                Effect(released)


@pytest.mark.parametrize("seed", range(6))
def test_random_frames(seed):
    compare(random_tables(seed, 1, 2), seed)


@pytest.mark.parametrize("seed", range(3))
def test_braced_rigid_frames(seed):
    compare(braced_tables(seed), seed)
