"""NREL's SAM (Single Owner model), stripped of reserves, fees and US incentives, on a Wattworth project.

It takes the projects of `benchmarks.projects`: yearly energy, two cost lines, straight-line depreciation,
losses refunded at once and an annuity loan.
"""

from PySAM import Singleowner

HOURS = 8760


class Sam:
    """One model, set up once and reused, so that only its own run is timed."""

    def __init__(self, project):
        get = project.get
        inflation, written_off = get("finance.inflation"), get("tax.depreciation_years")
        self.model = Singleowner.default("WindPowerSingleOwner")
        allocations = [name for name in self.model.Depreciation.export() if name.startswith("depr_alloc")]
        self.set(
            **dict.fromkeys(allocations, 0) | {"depr_alloc_custom_percent": 100},
            depr_custom_schedule=[100 / written_off] * written_off,
            **dict.fromkeys(["construction_financing_cost", "cost_debt_fee", "dscr_reserve_months"], 0),
            **dict.fromkeys(["months_working_reserve", "reserves_interest", "debt_option", "payment_option"], 0),
            **dict.fromkeys(["ptc_fed_amount", "state_tax_rate", "om_capacity"], (0,)),
            analysis_period=get("plant.life_years"),
            flip_target_year=get("plant.life_years"),
            flip_target_percent=100 * get("finance.discount_rate"),
            inflation_rate=100 * inflation,
            real_discount_rate=100 * ((1 + get("finance.discount_rate")) / (1 + inflation) - 1),
            federal_tax_rate=[100 * get("tax.rate")],
            degradation=[100 * get("plant.degradation")],
            system_use_lifetime_output=0,
            om_fixed=[get("costs.fixed.per_year")],
            om_fixed_escal=100 * (get("costs.fixed.growth") - inflation),
            om_production=[get("costs.variable.per_mwh")],
            om_production_escal=100 * (get("costs.variable.growth") - inflation),
            ppa_escalation=100 * get("market.growth"),
            debt_percent=100 * get("debt.share"),
            term_tenor=get("debt.years"),
        )

    def set(self, **inputs):
        for name, value in inputs.items():
            self.model.value(name, value)

    def prepare(self, scenario, *, solve_price=False):
        self.set(
            gen=[1000 * scenario["energy.annual_mwh"] / HOURS] * HOURS,
            total_installed_cost=scenario["investment.total"],
            ppa_price_input=[scenario["market.price_per_mwh"] / 1000],
            term_int_rate=100 * scenario["debt.rate"],
            ppa_soln_mode=0 if solve_price else 1,
            en_electricity_rates=int(solve_price),  # SAM asks for it when it solves; nothing is bought
        )

    def run(self):
        self.model.execute(0)
        return self.model.Outputs
