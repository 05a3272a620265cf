"""Energy by year or interval: hours, wind, sun, metered series, failures and repair crews."""
