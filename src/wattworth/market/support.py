"""The five support schemes."""

from wattworth.arrays import Number
from wattworth.finance.clock import Line
from wattworth.market.prices import Prices


def support_per_mwh(scheme: str, strike: Line, prices: Prices, level: Number) -> Line:
    """Return the support on a MWh sold, for support level s and the market's reference price m.

    Certificates and a premium pay s; a tariff and a contract for difference s − m, which may be negative;
    a sliding premium max(0, s − m). `level` scales the market's prices.
    """
    if scheme == "sliding_premium":
        return prices.shortfall(strike, level)
    paid = strike * prices.supported
    return paid - prices.reference * level if scheme in ("tariff", "cfd") else paid
