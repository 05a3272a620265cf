"""The local web page: a thin front on the studies and their reports."""
