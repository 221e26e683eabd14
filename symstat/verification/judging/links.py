"""Judge one side of a formula against the result that it should equal."""

from __future__ import annotations

from dataclasses import dataclass, replace
from statistics import median

from sympy import Dummy, Expr, Rational, S

from symstat.core.errors import InputError, listing
from symstat.core.text.digits import percent
from symstat.verification import numeric
from symstat.verification.claims import Tolerance
from symstat.verification.findings import Outcome, Sentence, listed, shown, undecided
from symstat.verification.judging import diagnosis, rounding
from symstat.verification.judging.approximation import judge_range
from symstat.verification.judging.rounding import Loose
from symstat.verification.numeric import Values
from symstat.verification.proving import identity
from symstat.verification.proving.identity import Counterexample, compare, is_constant
from symstat.verification.reading.tree import Tree, is_number
from symstat.verification.target import Target

PROVED = Outcome("proved")
ABOUT = Tolerance(Rational(1, 100), relative=True)
"""What ≈ allows where no tolerance is given."""
_COARSE = 0.05  # no decimal of two digits is further off


@dataclass(frozen=True)
class ChainLink:
    """One formula or number, and what it should equal. It is `near` if ≈ stands between them."""

    tree: Tree
    claimed: Loose
    derived: Loose
    target: Target
    near: bool = False

    @property
    def tolerance(self) -> Tolerance | None:
        """An absolute one is in the unit of the side, and is converted with it."""
        tolerance, tree = self.target.claim.tolerance, self.tree
        while tolerance and not tolerance.relative and tree.kind == "in":
            tolerance, tree = tolerance._replace(size=tolerance.size * tree.parts[1].value), tree.parts[0]
        return tolerance

    def judge(self, explain: bool = True) -> Outcome:
        claimed, derived, target = self.claimed.printed, self.derived.printed, self.target
        comparison = compare(claimed, derived, target.domain)
        if comparison.proved and not ("value" in target.claim.keys and rounding.lone_number(self.tree)):
            return PROVED
        if is_number(self.tree) and not target.spans and (outcome := self._as_number()):
            return outcome
        if comparison.holds:
            return Outcome("agrees", (_unproved(derived, comparison.points),))
        if not comparison.counterexample:
            return undecided(*comparison.doubt)
        outcome = self._inexact(comparison.counterexample)
        if outcome.verdict != "refuted" or self.tolerance or not explain:
            return outcome
        roles, point = target.source.roles(), comparison.counterexample.point
        causes = diagnosis.causes(self.tree, claimed, derived, target.domain, roles, point)
        return replace(outcome, causes=causes)

    def _as_number(self) -> Outcome | None:
        """A side without symbols is judged at the values, or against a result whose symbols cancel."""
        derived, target = self.derived.printed, self.target
        if derived.free_symbols <= target.values.keys():
            values = {symbol: target.values[symbol] for symbol in derived.free_symbols}
            for condition in target.domain.conditions if values else ():
                if condition.broken(target.values):
                    raise InputError(f"the result has no value at these numbers: {condition.otherwise}")
            outcome = self._number(values)
            where = [("It is judged only at ", *listed(values), ".")] if values else []
            point = values if outcome.verdict == "refuted" else None
            return replace(outcome, findings=(*outcome.findings, *where), counterexample=point)
        if is_constant(derived, target.domain):
            return self._number(identity.general_point(derived, target.domain) or {})
        if "value" in target.claim.keys:
            missing = listing(sorted(derived.free_symbols - target.values.keys(), key=str))
            raise InputError(f"a value cannot be judged without numbers for {missing}. Give them in values")
        return None

    def _number(self, point: Values) -> Outcome:
        claimed, derived, tolerance = self.claimed.printed, self.derived.printed, self.tolerance
        theirs, ours = (numeric.sharp(value, point, 200) for value in (claimed, derived))
        if not (ours.is_finite() and theirs.is_finite()):
            raise InputError("the result has no finite value at these numbers")
        is_equal, error = numeric.is_zero(claimed - derived, point), self._error(point)
        if is_equal:
            return Outcome("agrees", ((f"The value is {shown(ours)[0]}.",),), error=error and 0.0)
        gap = self._band(tolerance) if tolerance else self.claimed - self.derived
        holds = rounding.reaches_zero(gap, point) if gap.box else is_equal
        limit = f"the tolerance of {tolerance}" if tolerance else "its printed digits" if gap.box else ""
        verdict = "agrees"
        if holds and not tolerance:
            holds = self._is_telling([error])
        if not holds and self.near and not tolerance:
            holds, verdict = rounding.reaches_zero(self._band(ABOUT), point) or holds, "approximate"
            limit = f"the {ABOUT} that ≈ allows"
        printed, exact = shown(theirs, ours)
        off = percent(error) if error else shown(numeric.sharp(abs(claimed - derived), point))[0]
        miss = f"value is {exact}, and {printed} is off by {off}"
        if holds is None:
            return replace(undecided(f"the {miss}, which its digits are too few to judge"), error=error)
        miss += f", {'within' if holds else 'beyond'} {limit}" if limit else ""
        finding = f"The {miss}."
        if holds:
            return Outcome(verdict, ((finding,),), error=error)
        ratio = diagnosis.simple_ratio(theirs, ours, self.claimed, point) if error else None
        if ratio and self.target.guessed_units and ratio in _THOUSANDS:
            return undecided(f"the {miss}, but it is right if a number without a unit is in another one")
        causes = dict([diagnosis.constant_factor(ratio)]) if ratio else {}
        return Outcome("refuted", ((finding,), *self._exact_decimals(error)), causes, {}, error)

    def _band(self, tolerance: Tolerance) -> Loose:
        """The error as printed, less any amount that the tolerance allows."""
        claimed, derived, share = self.claimed.printed, self.derived.printed, Dummy()
        allowed = share * (derived if tolerance.relative else 1)
        return Loose(claimed - derived - allowed, {share: (S.Zero, tolerance.size)})

    def _error(self, point: Values) -> float | None:
        ratio = numeric.sharp((self.claimed.printed - self.derived.printed) / self.derived.printed, point)
        return float(abs(ratio)) if ratio.is_finite() and abs(ratio) < 1e300 else None

    def _is_telling(self, errors: list[float | None]) -> bool | None:
        """Whether digits that allow the result say something: not where decimals cancel or pile up."""
        sides = (self.claimed, self.derived)
        if not any(side.carried for side in sides) or any(s.printed == 0 and not s.carried for s in sides):
            return True
        if any(side.printed == 0 for side in sides):
            return False
        return median([error or 0 for error in errors]) <= _COARSE or None

    def _inexact(self, example: Counterexample) -> Outcome:
        """The verdict on a formula that is not the result, but may be rounded or an approximation."""
        claimed, derived, target = self.claimed.printed, self.derived.printed, self.target
        tolerance, domain, doubt = self.tolerance, target.domain, None
        if tolerance and target.spans:
            return judge_range(claimed, derived, target.spans, tolerance, target.wide, target.values)
        if tolerance:
            return self._tolerated(tolerance, example)
        if (self.claimed.box or self.derived.box) and not (self.near and rounding.lone_number(self.tree)):
            holds, point = rounding.holds_to_its_digits(self.claimed, self.derived, domain)
            example = identity.example(claimed, derived, point) if holds is False else example
            holds = holds and self._is_telling([self._error(point) for point in domain.points(9)])
            if holds:
                return Outcome("agrees", ((f"It is right to its printed digits{self._everywhere()[0]}.",),))
            if holds is None:
                doubt = undecided(
                    "its digits allow the result at every point tried, but are too few to show more"
                )
        if self.near and target.spans:
            return judge_range(claimed, derived, target.spans, ABOUT, target.wide, target.values)
        findings: list[Sentence] = []
        if self.near:
            holds, point = rounding.vanishes_throughout(self._band(ABOUT), derived, domain)
            if holds:
                off, error = self._everywhere()
                found = off or f", and off by {percent(error or 0)} at the worst point tried"
                return Outcome(
                    "approximate", ((f"It is within the {ABOUT} that ≈ allows{found}.",),), error=error
                )
            if holds is None:
                return undecided(f"it is within {ABOUT} at every point tried. Give the range that is meant")
            example = identity.example(claimed, derived, point)
            findings.append((f"That is beyond the {ABOUT} that ≈ allows without a range and a tolerance.",))
        if doubt:
            return doubt
        findings += self._exact_decimals(self._error(example.point))
        outcome = Outcome("refuted", (_disproof(example), *findings), counterexample=example.point)
        if not target.spans:
            return outcome
        ranged = judge_range(claimed, derived, target.spans, None, target.wide, target.values)
        return replace(outcome, findings=outcome.findings + ranged.findings, error=ranged.error)

    def _everywhere(self) -> tuple[str, float | None]:
        """The worst error at the points tried, and words for it if it is the same everywhere."""
        claimed, derived, domain = self.claimed.printed, self.derived.printed, self.target.domain
        error = max((self._error(point) or 0 for point in identity.spread(derived, domain)), default=0)
        is_same = error and derived != 0 and is_constant(claimed / derived, domain)
        return f", and off by {percent(error)} everywhere" if is_same else "", error or None

    def _tolerated(self, tolerance: Tolerance, example: Counterexample) -> Outcome:
        same, error = self._everywhere()
        if not (tolerance.relative and same):
            raise InputError(
                'an approximation needs its range as well as a tolerance: range = { a = [0, "l/2"] }'
            )
        holds = rounding.reaches_zero(self._band(tolerance), example.point)
        finding = f"It is off by {percent(error or 0)} everywhere; the tolerance is {tolerance}."
        return Outcome(
            "agrees" if holds else "refuted", ((finding,),), {}, None if holds else example.point, error
        )

    def _exact_decimals(self, error: float | None) -> list[Sentence]:
        """A hint for a claim that is nearly right, with a decimal that was not taken to be rounded."""
        decimals = [n.text for n in self.tree.walk() if n.kind == "number" and "." in n.text]
        if not decimals or self.claimed.box or self.near or not error or error > _COARSE:
            return []
        return [(f"Its {listing(dict.fromkeys(decimals))} is read as exact. Write ≈ if it is not.",)]


_THOUSANDS = {Rational(1000) ** power for power in range(-4, 5)}


def _unproved(derived: Expr, points: int) -> Sentence:
    if numeric.is_inexact(derived):
        why = "the result is known only numerically"
    elif numeric.is_opaque(derived):
        why = "a result in stages is not multiplied out"
    else:
        why = "no proof was found"
    return (f"It holds at the {points} points tried, but {why}.",)


def _disproof(example: Counterexample) -> Sentence:
    where = ("At ", *listed(example.point), " it") if example.point else ("It",)
    if example.claimed is None:
        return (*where, f" has no real value, but should be {shown(example.derived)[0]}.")
    claimed, derived = shown(example.claimed, example.derived)
    if claimed == derived:
        return (*where, f" differs from the result, {derived}, beyond these digits.")
    return (*where, f" gives {claimed}, but should give {derived}.")
