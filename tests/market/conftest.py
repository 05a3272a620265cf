import pandas as pd
import pytest

import wattworth as ww


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    """Write a Series as a plain table. A zoned index is written on its local clock, with no offset."""
    folder = tmp_path_factory.mktemp("series")

    def write(series, header):
        table = pd.DataFrame({"time": series.index.tz_localize(None), header: series.to_numpy()})
        path = folder / f"{header.replace('/', ' per ')} {pd.util.hash_pandas_object(table).sum()}.csv"
        if not path.exists():
            table.to_csv(path, index=False)
        return {"file": str(path), "time_zone": str(series.index.tz)}

    return write


@pytest.fixture
def project(write):
    def project(power_mw, prices, *, life=1, market=None, **tables):
        return ww.load(
            {
                "name": "By interval",
                "currency": "PLN",
                "plant": {"life_years": life},
                "energy": {"series": write(power_mw, "power [MW]")},
                "investment": {"total": 1_000_000},
                "market": write(prices, "price [PLN/MWh]") | (market or {}),
                "finance": {"discount_rate": 0.06},
                **tables,
            }
        )

    return project
