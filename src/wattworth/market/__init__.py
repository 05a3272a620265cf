"""Prices and support schemes."""
