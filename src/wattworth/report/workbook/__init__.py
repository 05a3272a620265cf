"""A cash-flow appraisal as a spreadsheet model with live formulas."""
