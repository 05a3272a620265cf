"""Users' files to tables and time series."""
