"""Discounting, rates of return, loans, depreciation and tax: arrays in, arrays out."""
