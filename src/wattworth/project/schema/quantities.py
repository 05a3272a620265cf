"""Numeric inputs: their units and ranges, checked alike for one value and for an array of scenarios."""

import math
import numbers
import re
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Any, Literal, TypeAlias

import numpy as np

from wattworth import limits
from wattworth.arrays import BoolArray, Number
from wattworth.project.schema.inputs import Input, spell

# A number, or a list for years 1, 2, … whose last value goes on.
ByYear: TypeAlias = Number | tuple[float, ...]
Growth: TypeAlias = Number | Literal["inflation"]

FRACTION = "fraction"
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?")


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim == 1)


@dataclass(frozen=True)
class Quantity(Input):
    """A number with a unit and a range. "{currency}" in the unit stands for the project's currency."""

    unit: str
    _: KW_ONLY
    low: float = 0.0
    high: float = limits.AMOUNT
    above: bool = False  # `low` itself is not allowed
    below: bool = False  # nor is `high`
    usual: float | None = None  # a fraction larger than this was probably meant as a percentage
    whole: bool = False
    by_year: bool = False  # a list by year is accepted
    words: tuple[str, ...] = ()  # accepted in place of a number
    shapes_batch: bool = False  # it sets the length of a line, so a batch holds one value of it

    def allows(self, value: Number) -> BoolArray:
        """Say which values are in range. NaN is not."""
        over_low = value > self.low if self.above else value >= self.low
        under_high = value < self.high if self.below else value <= self.high
        inside = over_low & under_high
        return np.asarray(inside & (np.floor(value) == value) if self.whole else inside)

    def range_text(self) -> str:
        """Return the range in words; empty if any amount will do."""
        low = f"{'above' if self.above else 'at least'} {spell(self.low)}"
        high = f"{'below' if self.below else 'at most'} {spell(self.high)}"
        bounds = ((low, self.low), (high, self.high))
        return " and ".join(text for text, bound in bounds if abs(bound) < limits.AMOUNT)

    def parse(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip().lower() in self.words:
            return value.strip().lower()
        if self.by_year and _is_list(value):
            return self.parse_list(value)
        return self.parse_number(value)

    def parse_list(self, values: Any) -> tuple[float, ...]:
        most = limits.LIFE_YEARS + 1
        if not _is_list(values) or not 0 < len(values) <= most:
            raise ValueError(f"is not a list of 1 to {most} numbers. Write one, such as [0.4, 0.6].")
        parsed = []
        for position, value in enumerate(values, start=1):
            try:
                parsed.append(self.parse_number(value))
            except ValueError as error:
                raise ValueError(f"holds {spell(value)} in place {position}, which {error}") from None
        return tuple(parsed)

    def parse_number(self, value: Any) -> float:
        number = self.read(value)
        if math.isnan(number) or math.isinf(number):
            raise ValueError("is not a finite number. Give a real value.")
        if self.whole and number != math.floor(number):
            raise ValueError(f"is not a whole number. Write {math.floor(number)} or {math.ceil(number)}.")
        if not self.allows(number):
            raise ValueError(f"is out of range. {self.range_fix(value, number)}")
        return int(number) if self.whole else number

    def read(self, value: Any) -> float:
        if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
            try:
                return float(value)
            except OverflowError:
                return math.inf
        text = value.strip().replace("−", "-") if isinstance(value, str) else ""
        if _NUMBER.fullmatch(text):
            return float(text)
        percent = text.removesuffix("%").rstrip().replace(",", ".")
        if self.unit == FRACTION and text.endswith("%") and _NUMBER.fullmatch(percent):
            return float(Decimal(percent) / 100)
        plain = '0.06 or "6%"' if self.unit == FRACTION else "a plain number with a decimal point and no unit"
        others = ["a list by year"] * self.by_year + [f'"{word}"' for word in self.words]
        raise ValueError(f"is not a number. Write {', or '.join([plain, *others])}.")

    def range_fix(self, value: Any, number: float) -> str:
        if self.unit == FRACTION and "%" not in str(value) and self.allows(number / 100):
            return f'Rates and shares are fractions: write {spell(number / 100)} or "{spell(number)}%".'
        if abs(number) > limits.AMOUNT >= self.high and not self.range_text().count("most"):
            return f"Its size must be at most {spell(limits.AMOUNT)}."
        return f"It must be {self.range_text()}."

    def json_schema(self) -> dict[str, Any]:
        number: dict[str, Any] = {"type": "integer" if self.whole else "number"}
        number["exclusiveMinimum" if self.above else "minimum"] = self.low
        number["exclusiveMaximum" if self.below else "maximum"] = self.high
        forms = [number, *[{"type": "string", "pattern": "%$"}] * (self.unit == FRACTION)]
        lists = [{"type": "array", "items": {"anyOf": forms}}] * self.by_year
        words = [{"enum": list(self.words)}] * bool(self.words)
        return {"anyOf": [*forms, *lists, *words], "unit": self.unit}


@dataclass(frozen=True)
class Numbers(Input):
    """A list of numbers of one kind."""

    item: Quantity

    def parse(self, value: Any) -> tuple[float, ...]:
        return self.item.parse_list(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": self.item.json_schema(), "unit": self.item.unit}


def money(label: str, per: str = "", **options: Any) -> Quantity:
    return Quantity(label, "{currency}" + (f"/{per}" if per else ""), **options)


def share(label: str, **options: Any) -> Quantity:
    return Quantity(label, FRACTION, **{"high": 1.0, **options})


def rate(label: str, **options: Any) -> Quantity:
    """A yearly rate. 1 is refused because it is far likelier to mean 1 % than 100 %."""
    return share(label, **{"low": -0.9, "below": True, "usual": 0.3, **options})


def growth(label: str = "Growth a year") -> Quantity:
    return rate(label, words=("inflation",), usual=0.2, help='From year 2. "inflation" follows finance.inflation.')


def years(label: str, **options: Any) -> Quantity:
    return Quantity(label, "years", **{"low": 1, "high": limits.LIFE_YEARS, "whole": True, **options})


def calendar_year(label: str, **options: Any) -> Quantity:
    return Quantity(label, "", low=1800, high=2200, whole=True, **options)


@dataclass(frozen=True)
class YearSpan(Input):
    """The first and the last calendar year to take from a data file."""

    def parse(self, value: Any) -> tuple[int, int]:
        span = calendar_year("").parse_list(value if _is_list(value) else [value])
        if len(span) > 2 or span[0] > span[-1]:
            raise ValueError("is not [first, last]. Write two calendar years in order, such as [2001, 2020].")
        return int(span[0]), int(span[-1])

    def json_schema(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "integer"}, "minItems": 1, "maxItems": 2}
