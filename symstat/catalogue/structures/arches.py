"""Two-hinged arches and the pinched ring, by the force method with one redundant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import sympy
from sympy import Expr, cos, pi, sin

from symstat.catalogue.entry import FORCE, LENGTH, MOMENT, Derived, Entry, Group, Variable
from symstat.catalogue.members.beam import EI, SECTION, Keys
from symstat.catalogue.setting import drawing
from symstat.catalogue.structures import work
from symstat.catalogue.structures.work import POINT, RADIUS, THETA, P, R, WorkTerm, q
from symstat.catalogue.symbolic import neat
from symstat.core.algebra.formula import Condition
from symstat.core.text.expression import X
from symstat.model.reader import build_frame
from symstat.working.steps import Figure, Step, equation, figure, label, sentence, text

L, f, a, alpha = sympy.symbols("L f a alpha")
H, M, M_0, M_S, m, y, DELTA = (label(name) for name in ("H", "M", "M_0", "M_s", "m", "y", "delta"))
_RELEASED = (
    "Let one foot slide, and take the thrust {} as the redundant. The load then gives the moment {} of a "
    "simple beam, and a unit thrust gives {}."
)


def _circular(half_angle: Expr, uniform: bool = False) -> Derived:
    span, from_foot = 2 * R * sin(half_angle), R * (sin(half_angle) - sin(THETA))
    height = R * (cos(THETA) - cos(half_angle))
    moment = q * from_foot * (span - from_foot) / 2 if uniform else P * from_foot / 2
    thrust, closing = work.redundant(
        H,
        [WorkTerm(-2 * moment * height * R / EI, half_angle, THETA)],
        [WorkTerm(2 * height**2 * R / EI, half_angle, THETA)],
    )
    steps: tuple[Step, ...] = (
        sentence(_RELEASED, H, M_0, -y),
        sentence("At the angle {} from the crown,", THETA),
        equation(y, height),
        equation(M_0, moment),
        text("Both halves are alike, so integrate over one and double it:"),
        *closing,
    )
    return Derived(thrust, lambda: steps)


def _parabolic(*pieces: WorkTerm) -> Derived:
    """Each piece holds the simple beam's moment on a stretch of the span."""
    height = 4 * f * X * (L - X) / L**2
    of_load = [piece._replace(integrand=-piece.integrand * height / EI) for piece in pieces]
    thrust, closing = work.redundant(H, of_load, [WorkTerm(height**2 / EI, L)])
    steps = (
        sentence(_RELEASED, H, M_0, -y),
        equation(y, height),
        *(
            step
            for piece in pieces
            for step in (sentence("From {} to {},", piece.start, piece.end), equation(M_0, piece.integrand))
        ),
        text("The stiffness grows as the length of the curve does, so the integrals run along the span:"),
        *closing,
    )
    return Derived(thrust, lambda: steps)


def _under_force(at: Expr) -> Derived:
    return _parabolic(WorkTerm(P * (L - at) * X / L, at), WorkTerm(P * at * (L - X) / L, L, start=at))


_LEVER = R * (1 - cos(THETA))  # of the force in the ring's side, about a section


def _ring_side() -> Derived:
    quarter = partial(WorkTerm, end=pi / 2, over=THETA)
    moment, closing = work.redundant(M_S, [quarter(P * _LEVER / 2 * R / EI)], [quarter(R / EI)])
    steps: tuple[Step, ...] = (
        sentence(
            "Cut the ring at its side, midway between the forces. By symmetry the cut carries the "
            "compression {}, no shear, and a moment {}. At the angle {} from it,",
            P / 2,
            M_S,
            THETA,
        ),
        equation(M, M_S + P * _LEVER / 2),
        text("The ends of a quarter do not turn against each other:"),
        *closing,
    )
    return Derived(moment, lambda: steps)


def _ring_top() -> Derived:
    side = _ring_side()
    added = P * _LEVER.xreplace({THETA: pi / 2}) / 2
    moment = neat(side.expr + added)
    return side.then(moment, text("Under a force,"), equation(M, M_S + added, moment))


def _diameter(unit: Expr, forces: str) -> Derived:
    side = _ring_side()
    moment = side.expr + P * _LEVER / 2
    change, shown = work.summed(DELTA, WorkTerm(4 * moment * unit * R / EI, pi / 2, THETA))
    said = f"By the reduction theorem, unit forces that {forces} may act on a ring hinged at its sides:"
    return side.then(change, text(said), equation(m, unit), text("Over the four quarters,"), shown)


def _arch(ends: Sequence[Sequence[Expr]], shape: Keys, load: Keys, assume: Sequence[str] = ()) -> Figure:
    frame = build_frame(
        nodes=dict(zip("AB", ends, strict=True)),
        members=[{"nodes": ["A", "B"], "EI": EI, **shape}],
        supports=dict.fromkeys("AB", "pinned"),
        loads=[{"member": ["A", "B"], **load}],
        assume=list(assume),
    )
    return figure(drawing(frame, {L: 8, f: 2, a: 3, R: 4, alpha: 1}), caption="The arch and its load.")


def _ring() -> Figure:
    frame = build_frame(
        nodes={"A": [0, -R], "B": [-R, 0], "C": [0, R], "D": [R, 0]},
        members=[
            {"nodes": list(ends), "EI": EI, "arc": {"centre": [0, 0]}} for ends in ("AB", "BC", "CD", "DA")
        ],
        loads=[{"node": "C", "Fy": -P}, {"node": "A", "Fy": P}],
    )
    return figure(drawing(frame), caption="The ring and its two forces.")


def _thrusts() -> Iterator[Entry]:
    def group(shape: str, stiffness: str, sketch: partial[Figure], *limits: Condition) -> Group:
        assumptions = (work.THEORY, "The arch is thin, and only bending strains it.", stiffness)
        signs = "The thrust is positive when the supports push inwards."
        return Group("arch", f"Two-hinged {shape}", sketch, signs, assumptions, work.UNIT_LOADS, limits)

    thrust, constant, snow = (H, FORCE), "EI is constant.", {"qy": -q, "projected": True}
    on_plan = Variable(q, "load per length of span, downwards", work.UNIFORM.dimension, signed=True)
    crown, uniform = "thrust under a force on the crown", "thrust under a load uniform on plan"

    sketch = partial(_arch, [[0, 0], [2 * R, 0]], {"arc": {"rise": R}})
    entry = group("semicircle", constant, partial(sketch, {"at": R, "Fy": -P})).entry
    yield entry("semicircle.crown", crown, thrust, (POINT, RADIUS), partial(_circular, pi / 2))
    entry = group("semicircle", constant, partial(sketch, snow)).entry
    yield entry("semicircle.uniform", uniform, thrust, (on_plan, RADIUS), partial(_circular, pi / 2, True))

    half = R * sin(alpha)
    feet = [[side * half, R * cos(alpha)] for side in (-1, 1)]
    sketch = partial(_arch, feet, {"arc": {"centre": [0, 0]}}, assume=["alpha <= pi/2"])
    at_most = Condition(pi / 2 - alpha, ">=", "alpha must not exceed pi/2")
    entry = group("circular arch", constant, partial(sketch, {"at": half, "Fy": -P}), at_most).entry
    angle = Variable(alpha, "half the angle that the arch subtends")
    yield entry("segment.crown", crown, thrust, (POINT, RADIUS, angle), partial(_circular, alpha))

    secant, sizes = (
        "EI grows as 1/cos of the slope.",
        (Variable(L, "span", LENGTH), Variable(f, "rise", LENGTH)),
    )
    sketch = partial(_arch, [[0, 0], [L, 0]], {"parabola": {"rise": f}, "secant": True})
    entry = group("parabola", secant, partial(sketch, {"at": L / 2, "Fy": -P})).entry
    yield entry("parabola.crown", crown, thrust, (POINT, *sizes), partial(_under_force, L / 2))
    on_span = Condition(L - a, ">=", "the force must lie on the arch: a <= L")
    entry = group("parabola", secant, partial(sketch, {"at": a, "Fy": -P}), on_span).entry
    place = Variable(a, "distance of the force from a foot, on plan", LENGTH, may_vanish=True)
    title = "thrust under a force anywhere"
    yield entry("parabola.point", title, thrust, (POINT, place, *sizes), partial(_under_force, a))
    entry = group("parabola", secant, partial(sketch, snow)).entry
    derive = partial(_parabolic, WorkTerm(q * X * (L - X) / 2, L))
    yield entry("parabola.uniform", uniform, thrust, (on_plan, *sizes), derive)


def entries() -> Iterator[Entry]:
    yield from _thrusts()
    signs = "A positive moment stretches the inner face."
    assumptions = (work.THEORY, "The ring is thin and has a constant EI. Only bending strains it.")
    entry = Group("arch.ring", "Pinched ring", _ring, signs, assumptions, work.UNIT_LOADS).entry
    sizes = (Variable(P, "each of the two forces, inwards", FORCE, signed=True), RADIUS)
    yield entry("moment", "moment under a force", (M, MOMENT), sizes, _ring_top)
    yield entry("side_moment", "moment midway between the forces", (M_S, MOMENT), sizes, _ring_side)
    for name, diameter, unit, forces in (
        ("shortening", "loaded", _LEVER / 2, "pinch it"),
        ("widening", "other", R * sin(THETA) / 2, "pull its sides apart"),
    ):
        title, derive = f"{name} of the {diameter} diameter", partial(_diameter, unit, forces)
        yield entry(name, title, (DELTA, LENGTH), (*sizes, SECTION), derive)
