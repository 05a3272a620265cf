"""Which inputs each valuation method can honour. Any other is refused by name."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from wattworth.notes import Note

if TYPE_CHECKING:
    from wattworth.project.power import PowerProject


def method_faults(project: "PowerProject") -> Iterator[Note]:
    if project.finance.method == "cash_flow":
        for name in project.given("continuous", "modernisation", "acquisition"):
            methods = '"continuous"' if name == "continuous" else '"continuous" or "annuity"'
            yield Note(
                f'[{name}] is not part of the "cash_flow" method. Remove it, or set finance.method to {methods}.'
            )
