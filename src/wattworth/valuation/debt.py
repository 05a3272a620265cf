"""A project's loan: what is drawn during construction, and its schedule afterwards."""

from dataclasses import dataclass

import numpy as np

from wattworth.arrays import FloatArray, Number
from wattworth.finance.loans import Loan, level_loan, sculpted_loan
from wattworth.project.financing import Debt
from wattworth.valuation.outlay import Outlay


@dataclass(frozen=True)
class Borrowing:
    """`drawn` is paid out with the instalments; with the interest until year 0 it is the loan's first balance."""

    drawn: Number
    loan: Loan


def borrow(debt: Debt, outlay: Outlay, profit: FloatArray) -> Borrowing:
    """Return the loan of `share` × (investment − grant), or the smaller one that a sculpted service repays.

    Where `share` limits a sculpted loan, the service shrinks in proportion and the cover is above target.
    """
    carried = outlay.carrying_factor(debt.rate)
    most = debt.share * (outlay.total - outlay.grant)
    if debt.repayment != "sculpted":
        loan = level_loan(
            most * carried,
            rate=debt.rate,
            years=debt.years,
            grace_years=debt.grace_years,
            repayment=debt.repayment,
            life=len(profit),
        )
        return Borrowing(most, loan)
    assert debt.target_dscr is not None
    loan = sculpted_loan(profit / debt.target_dscr, rate=debt.rate, years=debt.years, grace_years=debt.grace_years)
    affordable = loan.opening_balance[0] / carried
    drawn = np.minimum(affordable, most)
    return Borrowing(drawn, loan.scaled(drawn / np.where(affordable > 0, affordable, 1.0)))
