"""Loan schedules, as (years, scenarios) lines over years 1 … life.

Interest is on the opening balance and everything is paid at the year's end. The term includes the years
of grace, in which only interest is paid.
"""

from dataclasses import dataclass

import numpy as np

from wattworth.arrays import BoolArray, FloatArray, Number, powers, running, total, year_numbers


@dataclass(frozen=True)
class Loan:
    opening_balance: FloatArray
    interest: FloatArray
    principal: FloatArray

    @property
    def service(self) -> FloatArray:
        return self.interest + self.principal

    def scaled(self, factor: Number) -> "Loan":
        return Loan(self.opening_balance * factor, self.interest * factor, self.principal * factor)


def _repaying(years: Number, grace_years: Number, life: int) -> BoolArray:
    year = year_numbers(life)
    return (year > grace_years) & (year <= years)


def _sum_to_end(line: FloatArray) -> FloatArray:
    return running(np.add, line[::-1])[::-1]


def level_loan(
    amount: Number, *, rate: Number, years: Number, grace_years: Number = 0, repayment: str, life: int
) -> Loan:
    """Return an "annuity" loan, whose principal grows at the interest rate, or one of "equal_principal"."""
    weights = _repaying(years, grace_years, life) * (powers(1 + rate, life) if repayment == "annuity" else 1.0)
    principal = weights * (amount / total(weights))
    balance = _sum_to_end(principal)
    return Loan(balance, balance * rate, principal)


def sculpted_loan(affordable: FloatArray, *, rate: Number, years: Number, grace_years: Number = 0) -> Loan:
    """Return the loan that the `affordable` debt service of each year after the grace repays exactly.

    A balance is the present value of the service to come. Where a year's service is less than its
    interest the principal is negative: the rest is added to the loan.
    """
    life = len(affordable)
    repaying = _repaying(years, grace_years, life)
    service = np.maximum(affordable, 0.0) * repaying
    discount = running(np.multiply, np.where(repaying, 1 / (1 + rate), 1.0))
    balance = _sum_to_end(service * discount) * np.where(repaying, 1 / (1 + rate), 1.0) / discount
    interest = balance * rate
    return Loan(balance, interest, (service - interest) * repaying)
