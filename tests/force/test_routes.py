"""The displacement that was asked for, the check on another primary system, and displacement plans."""

import random
from dataclasses import replace

import pytest
import sympy
from sympy import Rational, S

import symstat
from symstat.core.errors import InputError, MechanismError
from symstat.methods.force import plans, unit_loads
from symstat.methods.force import solver as force
from symstat.methods.force import working as shown
from symstat.methods.force.figures import Drawings
from symstat.methods.force.primary import Primary
from symstat.methods.force.tables import final_areas
from symstat.model.loads import Settlement
from symstat.model.quantity import Quantity
from symstat.model.reader import load_frame
from symstat.results.base import Options
from symstat.working.steps import Equation, Table, label
from tests.force.frames import PUBLISHED, any_frame, beam, portal
from tests.force.test_working import only, plain, section, table_sums

SEEDS = [0, 1, 2, 3, 4, 5, 8, 11]


def published(name, *redundants):
    return force.solve(load_frame(PUBLISHED / f"{name}.toml"), Options(redundants=redundants))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_unit_load_on_a_member_gives_its_deflection_and_turn(seed):
    state = force.solve(any_frame(seed))
    areas = final_areas(state, state.primary, state.compatibility.measure)
    for member in (member for member in state.frame.members if not member.bar):
        for nodes in (member.nodes, member.nodes[::-1]):
            places = [Quantity("deflection", nodes, at) for at in (S.Zero, Rational(5, 4), S(2), S(3))]
            for quantity in (*places, Quantity("rot", nodes)):
                _, own, unit = unit_loads.integral(
                    state, unit_loads.unit_load(state.primary, quantity), areas
                )
                assert state.field.sum(area.times(unit) for area in own) == state.value(quantity), quantity


def test_1_8_works_out_the_displacement_that_was_asked_for():
    steps = shown.working(published("unit-load", "Ry(A)", "Rm(F)"), [Quantity("ux", ("A",))])
    (table,) = only(Table, section(steps, "Displacements by unit loads"))
    assert table_sums(table) == {label("u", "A"): pytest.approx(0.020268)}
    assert [float(row[-1]) for row in table.rows[-2:]] == pytest.approx([1.4e-4 * 3, 0.015])


def test_the_command_passes_on_what_was_asked():
    solution = beam("fixed", "roller", [{"qy": "-q"}]).solve("force")
    assert "A unit load on a member" in solution.to_text("deflection(A,B,L/2)", working=True)
    assert "A unit load on a member" not in solution.to_text("M(A,B)", working=True)


def test_stages_work_out_what_was_asked_in_numbers():
    model = portal(values={"h": 3, "L": 4, "EI": 5, "q": 6, "H": 7})
    solution = model.solve("force", form="staged")
    steps = solution._steps("working", ["deflection(B,C,L/4)"])
    (total,) = table_sums(only(Table, steps)[-1]).values()
    assert total == pytest.approx(solution.value("deflection(B,C,L/4)"))


def test_1_9_checks_the_vertical_movement_of_the_pin():
    steps = shown.working(published("temperature-gradient", "M(B,D)", "M(B,C)"))
    line = next(e for e in only(Equation, steps) if e.sides[0] == label("Delta", 2))
    alpha, t, h, span = sympy.symbols("alpha_t t h l")
    part = Rational(9, 8) * (2 * alpha * t / h) * span**2
    assert set(map(plain, line.sides[1].args)) == {part, -part} and line.sides[2] == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_the_other_primary_system_differs_and_closes(seed):
    state = force.solve(any_frame(seed))
    other = Primary(state.frame, Options(), unlike=state.primary)
    assert len(other.redundants) == other.degree and set(other.redundants) != set(state.primary.redundants)
    areas = final_areas(state, state.primary, state.compatibility.measure)
    for number in range(other.degree):
        assert not state.field.sum(area.times(other.state(number)) for area in areas)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_plan_gives_what_the_work_gives(seed):
    frame, chance = any_frame(seed), random.Random(seed)
    sinking = Settlement("00", (S.Zero, Rational(1, 10), S.Zero))
    frame, chosen = replace(frame, loads=(*frame.loads, sinking)), ()
    names = [f"moment({m.j},{m.i},{at})" for m in frame.members for at in (2, 1)]
    for name in chance.sample(names, 5):
        try:
            primary = Primary(frame, Options(redundants=(*chosen, name)))
            chosen += (name,)
        except (MechanismError, InputError):
            continue
    for _, deformed in plans.imposed(primary.structure):
        moved, field = plans.followed(primary, deformed), primary.structure.field
        for number, gap in enumerate(moved.gaps):
            assert gap == field.dot(
                (size, primary.state(number).get(f, field.zero)) for f, size in deformed.items()
            )
        plan = plans.plan_of(plans.straightened(Drawings(primary), moved), frame)
        for index, member in enumerate(plan.structure.frame.members):  # a rigid end turns with its node
            turn = plan._value(plan.structure.chord(index)[1])
            for node, joint in zip(member.nodes, member.joints, strict=True):
                assert joint == 0 or node not in frame.nodes or turn == plan.movement[node, 2]


def test_1_6_load_terms_from_the_plans():
    state = published("moving-supports", "Ry(A)", "Rm(C)")
    gaps = [plans.followed(state.primary, deformed).gaps for _, deformed in plans.imposed(state.structure)]
    u, w = sympy.symbols("u w")
    assert [[gap.expr() for gap in pair] for pair in gaps] == [[0, u / 4], [-w, 0]]


def test_a_hinge_inside_a_member_parts_two_discs():
    model = symstat.Model(
        nodes={"A": [0, 0], "B": ["L", 0]},
        members=[{"nodes": ["A", "B"], "EI": "EI"}],
        supports={"A": "fixed", "B": "roller"},
        loads=[{"node": "A", "rot": "phi"}],
    )
    text = model.solve("force", redundants=["moment(A,B,L/3)"]).to_text(working=True)
    assert "_1,0 = 3*phi/2\n\nCompatibility" in text and "(I,II)         node h1" in text
