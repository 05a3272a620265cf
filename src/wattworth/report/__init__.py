"""Results as terminal tables, charts, HTML and workbooks."""
