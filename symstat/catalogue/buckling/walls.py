"""The properties of an open thin-walled section, whose middle line is any polyline (Vlasov)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import accumulate, pairwise

import sympy
from sympy import Expr, S, Symbol

from symstat.catalogue.symbolic import collected, integrated, neat, solved
from symstat.core.text.expression import X
from symstat.working.steps import Heading, Step, equation, label, sentence, table, text

AREA, WARPING, RADIUS = label("A", "tot"), label("I", "z"), label("r")
XI_G, ETA_G, XI_S, ETA_S = (label(axis, point) for point in "GS" for axis in ("xi", "eta"))
I_XI, I_ETA, I_MIXED = label("I", "xi"), label("I", "eta"), label("I", "xi", "eta")
I_X, I_Y, X_G, Y_G = label("I", "x"), label("I", "y"), label("x", "G"), label("y", "G")

Ordinates = Sequence[Expr]
"""A function that is linear along each wall, by its values at the corners."""


@cache
def _weights() -> list[list[Expr]]:
    """The mean along a wall of the product of two linear functions, each 1 at one end and 0 at the other."""
    return [[integrated(f * g, S.Zero, S.One) for g in (1 - X, X)] for f in (1 - X, X)]


@dataclass(frozen=True)
class Walls:
    """The corners in the axes xi and eta, and the area of each wall between them."""

    corners: Sequence[tuple[Expr, Expr]]
    areas: Sequence[Expr]

    def integral(self, f: Ordinates, g: Ordinates | None = None) -> Expr:
        """Of f, or of f g, over the area."""
        walls = zip(self.areas, pairwise(f), pairwise(g or [S.One] * len(f)), strict=True)
        ends = [(i, j) for i in (0, 1) for j in (0, 1)]
        return neat(sympy.Add(*(A * _weights()[i][j] * a[i] * b[j] for A, a, b in walls for i, j in ends)))

    def _centred(self, f: Ordinates) -> list[Expr]:
        mean = self.integral(f) / sympy.Add(*self.areas)
        return [neat(value - mean) for value in f]

    @cached_property
    def _coordinates(self) -> list[list[Expr]]:
        """xi and eta from the centroid."""
        return [self._centred(values) for values in zip(*self.corners, strict=True)]

    def sectorial(self, xi: Expr, eta: Expr) -> list[Expr]:
        """Twice the area that a ray from this pole sweeps, from the first corner on."""
        rays = [(a - xi, b - eta) for a, b in self.corners]
        return list(accumulate((a * d - b * c for (a, b), (c, d) in pairwise(rays)), initial=S.Zero))

    @cached_property
    def _conditions(self) -> list[Expr]:
        """About the shear centre, warping brings no bending moment."""
        return [self.integral(self.sectorial(XI_S, ETA_S), values) for values in self._coordinates]

    @cached_property
    def _shear_centre(self) -> dict[Symbol, Expr]:
        return solved(self._conditions, (XI_S, ETA_S))

    @cached_property
    def _warping(self) -> list[Expr]:
        return self._centred(self.sectorial(*self._shear_centre.values()))

    @cached_property
    def properties(self) -> dict[Symbol, Expr]:
        """In the axes of the corners. I_xi is the integral of eta², about the centroid."""
        (xi, eta), (first_xi, first_eta) = self._coordinates, self.corners[0]
        found = {AREA: neat(sympy.Add(*self.areas))}
        found |= {XI_G: neat(first_xi - xi[0]), ETA_G: neat(first_eta - eta[0])}
        found |= {
            I_XI: self.integral(eta, eta),
            I_ETA: self.integral(xi, xi),
            I_MIXED: self.integral(xi, eta),
        }
        return found | self._shear_centre | {WARPING: self.integral(self._warping, self._warping)}

    @cached_property
    def principal(self) -> dict[Symbol, Expr]:
        """For a section whose axes xi and eta are not principal. It is weakest along x."""
        known = self.properties
        spread = sympy.sqrt(((known[I_XI] - known[I_ETA]) / 2) ** 2 + known[I_MIXED] ** 2)
        least, greatest = (neat((known[I_XI] + known[I_ETA]) / 2 + side * spread) for side in (-1, 1))
        a, b = known[I_MIXED], least - known[I_ETA]
        cos, sin = (neat(part / sympy.sqrt(a**2 + b**2)) for part in (a, b))
        along, across = known[XI_G] - known[XI_S], known[ETA_G] - known[ETA_S]
        offsets = {X_G: neat(cos * along + sin * across), Y_G: neat(cos * across - sin * along)}
        squared = neat((least + greatest) / known[AREA] + along**2 + across**2)
        return {I_X: least, I_Y: greatest, **offsets, RADIUS**2: squared}

    def working(self) -> Iterator[Step]:
        xi, eta, omega = map(label, ("xi", "eta", "omega"))

        def stated(*names: Symbol) -> Iterator[Step]:
            return (equation(name, self.properties[name]) for name in names)

        yield Heading("Centroid and second moments", 2)
        rows = zip(self.corners, ["", *self.areas], strict=True)
        header = "Corner", xi, eta, "Area of the wall that ends there"
        yield table(header, ((str(n), *corner, area) for n, (corner, area) in enumerate(rows)))
        yield text("Each wall counts as a line that carries its area. The whole area and its centroid G are")
        yield from stated(AREA, XI_G, ETA_G)
        yield sentence("Measured from G, the integrals of {}, {} and {} are", eta**2, xi**2, xi * eta)
        yield from stated(I_XI, I_ETA, I_MIXED)
        yield Heading("Shear centre and warping", 2)
        said = (
            "A twist about a pole warps the section by {}, twice the area that a ray from the pole sweeps "
            "along the walls. About the shear centre S that brings no bending moment, so the integrals of {} "
            "and {} vanish:"
        )
        yield sentence(said, omega, omega * xi, omega * eta)
        yield from (equation(collected(left, (XI_S, ETA_S)), 0) for left in self._conditions)
        yield from stated(XI_S, ETA_S)
        yield sentence("Less its mean, {} about S is at the corners", omega)
        yield from (equation(label("omega", n), value) for n, value in enumerate(self._warping))
        yield sentence("The warping constant is the integral of {}:", omega**2)
        yield from stated(WARPING)

    def principal_working(self) -> Iterator[Step]:
        yield from self.working()
        yield Heading("Principal axes", 2)
        said = (
            "The principal second moments are the eigenvalues of the matrix of the three. The lesser, {}, "
            "resists a deflection along x. With the origin at S, the centroid lies at {}, {}, and {} is the "
            "polar radius of gyration:"
        )
        yield sentence(said, I_X, X_G, Y_G, RADIUS)
        yield from (equation(name, value) for name, value in self.principal.items())
