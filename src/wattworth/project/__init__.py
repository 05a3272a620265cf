"""The project file: its frozen schema, loading, dotted keys and error messages."""
