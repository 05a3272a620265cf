"""Rates of return of many scenarios at once: every root, the one that is the IRR, and why there is none."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from wattworth.arrays import FloatArray, IntArray, Number, keep_freed_memory, ratio, total
from wattworth.finance.discounting import present_value
from wattworth.finance.returns.exponential_sums import EPSILON, Sums
from wattworth.finance.returns.root_isolation import changes_sign_twice, packed, positive_roots, sign_at_zero

# Flows worked on at a time: few enough for the processor's cache, enough to hide the cost of NumPy's calls.
_CHUNK_CELLS = 450_000
_PIECE_CELLS = 25_000
_SAFE_SCALE = 1e60


class Reason(IntEnum):
    """What there is to say about a scenario's IRR. Up to `CHOSEN` it exists."""

    ORDINARY = 0
    RISING = 1
    TOUCHING = 2
    CHOSEN = 3
    AMBIGUOUS = 4
    ALWAYS_NEGATIVE = 5
    ALWAYS_POSITIVE = 6
    NO_INFLOW = 7
    NO_OUTFLOW = 8
    NO_FLOWS = 9
    OUT_OF_RANGE = 10
    NOT_FINITE = 11

    @property
    def text(self) -> str:
        """A clause in plain words, to follow a colon."""
        return _REASON_TEXTS[self]


_REASON_TEXTS = {
    Reason.ORDINARY: "NPV falls through zero at one rate",
    Reason.RISING: "NPV rises with the rate, as a borrower's does, so a lower IRR is the better one",
    Reason.TOUCHING: "NPV only touches zero at this rate and never changes sign, so judge by NPV",
    Reason.CHOSEN: "the IRR is the only one at which NPV falls through zero",
    Reason.AMBIGUOUS: "no single one of them is the rate at which NPV falls through zero, so judge by NPV",
    Reason.ALWAYS_NEGATIVE: "NPV is negative at every rate",
    Reason.ALWAYS_POSITIVE: "NPV is positive at every rate",
    Reason.NO_INFLOW: "no net cash flow is positive, so nothing is ever earned back",
    Reason.NO_OUTFLOW: "no net cash flow is negative, so nothing is invested",
    Reason.NO_FLOWS: "every net cash flow is zero",
    Reason.OUT_OF_RANGE: "the rate is too large to be held as a number",
    Reason.NOT_FINITE: "a cash flow is not a finite number",
}


@dataclass(frozen=True)
class Returns:
    """The rates of return of each scenario, as fractions a period."""

    irr: FloatArray
    """The root at which NPV falls through zero if exactly one does, else the only root, else NaN."""
    count: IntArray
    """The number of distinct roots above −100 %."""
    roots: FloatArray
    """Shape (most roots, scenarios), ascending, padded with NaN."""
    reason: IntArray
    """A `Reason` for each scenario."""

    def apart(self) -> list["Returns"]:
        """Return each scenario's by itself."""
        spans = (slice(at, at + 1) for at in range(len(self.irr)))
        return [Returns(self.irr[at], self.count[at], self.roots[:, at], self.reason[at]) for at in spans]

    def roots_of(self, scenario: int = 0) -> list[float]:
        return [float(root) for root in self.roots[: self.count[scenario], scenario]]

    def warning(self, scenario: int = 0, *, name: str = "IRR") -> str | None:
        """Return the sentence that a reader of this scenario's IRR needs, if any."""
        reason = Reason(self.reason[scenario])
        if reason is Reason.ORDINARY:
            return None
        rates = [_percent(root) for root in self.roots_of(scenario)]
        if reason in (Reason.CHOSEN, Reason.AMBIGUOUS):
            verdict = f"The {name} is one of several" if reason is Reason.CHOSEN else f"There is no {name}"
            listed = f"{', '.join(rates[:-1])} and {rates[-1]}"
            return f"{verdict}: NPV is zero at {len(rates)} rates, {listed}; {reason.text}."
        if reason < Reason.CHOSEN:
            return f"The {name} of {rates[0]} needs care: {reason.text}."
        return f"There is no {name}: {reason.text}."


def _percent(rate: float) -> str:
    return f"{rate:z.2%}" if abs(rate) < 1e4 else f"{100 * rate:.3g}%"


def rates_of_return(flows: FloatArray, times: FloatArray | None = None) -> Returns:
    """Find every rate r > −1 at which Σ flowₖ / (1 + r)^tₖ = 0.

    `flows` is (periods, scenarios). They fall one period apart, or at the strictly ascending `times`.
    The result depends neither on the scale of a scenario's amounts, nor on zeros before or after them,
    nor on the other scenarios. Roots closer than the amounts' rounding can tell apart count as one.
    """
    periods, scenarios = flows.shape
    width = max(_CHUNK_CELLS // periods, 64)
    with np.errstate(all="ignore"):
        if scenarios <= width:
            return _returns(flows, times)
        keep_freed_memory()
        return _joined([_returns(flows[:, at : at + width], times) for at in range(0, scenarios, width)])


def _joined(parts: list[Returns]) -> Returns:
    count = np.concatenate([part.count for part in parts])
    roots = np.full((count.max(), len(count)), np.nan)
    at = 0
    for part in parts:
        roots[: len(part.roots), at : at + len(part.count)] = part.roots
        at += len(part.count)
    irr, reason = np.concatenate([part.irr for part in parts]), np.concatenate([p.reason for p in parts])
    return Returns(irr, count, roots, reason)


def _by_rows(flows: FloatArray) -> FloatArray:
    """Lay each period's flows side by side in memory. A transposed table is copied faster in pieces."""
    if flows.strides[0] > flows.strides[1] or flows.size <= _PIECE_CELLS:
        return np.ascontiguousarray(flows, dtype=float)
    laid, width = np.empty(flows.shape), max(_PIECE_CELLS // len(flows), 8)
    for at in range(0, flows.shape[1], width):
        laid[:, at : at + width] = flows[:, at : at + width]
    return laid


def _returns(flows: FloatArray, times: FloatArray | None) -> Returns:
    sums = Sums(_by_rows(flows))
    most, least = sums.most, sums.least
    size = np.maximum(most, -least)
    mixed = (most > 0) & (least < 0) & (size < np.inf)
    if mixed.all():
        return _mixed_returns(sums, times, size)

    cases = [~np.isfinite(size), size == 0, most <= 0]
    reason = np.select(cases, [Reason.NOT_FINITE, Reason.NO_FLOWS, Reason.NO_INFLOW], Reason.NO_OUTFLOW)
    irr, count = np.full(len(size), np.nan), np.zeros(len(size), dtype=np.int32)
    if not mixed.any():
        return Returns(irr, count, np.empty((0, len(size))), reason.astype(np.int8))
    found = _mixed_returns(sums.take(mixed.nonzero()[0]), times, size[mixed])
    roots = np.full((len(found.roots), len(size)), np.nan)
    irr[mixed], count[mixed], roots[:, mixed], reason[mixed] = found.irr, found.count, found.roots, found.reason
    return Returns(irr, count, roots, reason.astype(np.int8))


def _mixed_returns(sums: Sums, times: FloatArray | None, size: FloatArray) -> Returns:
    """Solve scenarios that all have both an inflow and an outflow, the largest of which is `size`."""
    if size.max() > _SAFE_SCALE or size.min() < 1 / _SAFE_SCALE:
        size, exponent = np.frexp(size)
        sums = Sums(np.ldexp(sums.amounts, -exponent))
    # Reversed in time, a scenario's positive rates stand for its negative ones.
    forward = _started(sums, times)
    backward = _started(Sums(sums.amounts[::-1]), None if times is None else -times[::-1])
    at_zero, winding = sign_at_zero(forward, size), changes_sign_twice(sums.amounts)
    above, below = (positive_roots(each, at_zero, winding=winding) for each in (forward, backward))
    u, direction = above
    if not np.isnan(below.u).all():
        u, direction = np.concatenate([-below.u, u]), np.concatenate([-below.direction, direction])
    if not at_zero.all():
        # All directions add up to the change of sign from end to end; what is missing belongs to 0 %.
        missing = (np.sign(forward.amounts[0]) - np.sign(backward.amounts[0])) / 2 - direction.sum(axis=0)
        u = np.vstack([u, np.where(at_zero == 0, 0.0, np.nan)])
        direction = np.vstack([direction, missing])
    return judged(np.maximum(np.expm1(u), EPSILON / 2 - 1), direction, at_zero)


def _started(sums: Sums, times: FloatArray | None) -> Sums:
    """Start each scenario's clock at its first amount that is not zero."""
    flows = sums.amounts
    grid = None if times is None else np.repeat((times - times[0])[:, None], flows.shape[1], axis=1)
    if flows[0].all():
        return sums if grid is None else Sums(flows, grid)

    amounts = flows.copy()
    late = (amounts[0] == 0).nonzero()[0]
    delays = (amounts[:, late] != 0).argmax(axis=0)
    for delay in set(delays.tolist()):
        columns = late[delays == delay]
        amounts[:-delay, columns] = amounts[delay:, columns]
        amounts[-delay:, columns] = 0.0
        if grid is not None:
            grid[:-delay, columns] = grid[delay:, columns] - grid[delay, columns]
            grid[-delay:, columns] = 0.0
    return Sums(amounts, grid)


def judged(rates: FloatArray, direction: FloatArray, at_zero: FloatArray) -> Returns:
    """Choose the IRR among each scenario's roots, and say why."""
    count = np.add.reduce(rates == rates, axis=0, dtype=np.int32)
    falling = direction < 0
    one_falls = np.add.reduce(falling, axis=0, dtype=np.int32) == 1
    alone = count == 1
    irr = np.fmax.reduce(np.where(falling & one_falls | alone, rates, np.nan), axis=0)
    reason = np.where(alone, np.int8(Reason.ORDINARY), np.int8(Reason.CHOSEN))
    if not (one_falls & (irr < np.inf)).all():
        reason[~one_falls] = Reason.AMBIGUOUS
        reason[alone & ~one_falls] = Reason.TOUCHING
        reason[alone & (direction > 0).any(axis=0)] = Reason.RISING
        reason[(count == 0) & (at_zero < 0)] = Reason.ALWAYS_NEGATIVE
        reason[(count == 0) & (at_zero > 0)] = Reason.ALWAYS_POSITIVE
        reason[irr == np.inf] = Reason.OUT_OF_RANGE
        irr[irr == np.inf] = np.nan
    return Returns(irr, count, packed(rates), reason)


def net_present_value(flows: FloatArray, rate: Number, times: FloatArray | None = None) -> FloatArray:
    """Return Σ flowₖ · (1 + rate)^−tₖ for (periods, scenarios) flows at `times`, or else at 0, 1, 2, …"""
    if times is None:
        return present_value(flows, rate, first_year=0)
    return total(flows * (1 + rate) ** -times[:, None])


def modified_rate(
    flows: FloatArray, finance_rate: Number, reinvest_rate: Number, times: FloatArray | None = None
) -> FloatArray:
    """Return the MIRR of (periods, scenarios) flows, as a fraction a period.

    MIRR = (FV of the inflows at `reinvest_rate` / PV of the outflows at `finance_rate`)^(1/n) − 1, over the
    n periods from the first flow to the last. It is NaN without both an inflow and an outflow.
    """
    elapsed = None if times is None else times - times[0]
    span = len(flows) - 1 if elapsed is None else elapsed[-1]
    inflows = net_present_value(np.maximum(flows, 0.0), reinvest_rate, elapsed)
    outflows = net_present_value(np.maximum(-flows, 0.0), finance_rate, elapsed)
    return _modified(inflows, outflows, span, np.log1p(reinvest_rate))


def modified_rate_by_factors(flows: FloatArray, finance: FloatArray, reinvest: FloatArray, span: float) -> FloatArray:
    """Return the MIRR over `span` years, where the rates vary and are given as each row's discount factors."""
    inflows = total(np.maximum(flows, 0.0) * reinvest) / reinvest[0]
    outflows = total(np.maximum(-flows, 0.0) * finance) / finance[0]
    return _modified(inflows, outflows, span, np.log(reinvest[0] / reinvest[-1]) / span)


def _modified(inflows: FloatArray, outflows: FloatArray, span: float, log_growth: Number) -> FloatArray:
    multiple = ratio(np.where(inflows > 0, inflows, np.nan), outflows)
    return np.asarray(np.expm1(np.log(multiple) / (span or 1) + log_growth))
