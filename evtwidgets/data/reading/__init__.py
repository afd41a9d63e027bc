"""Reading a price file: bytes, then text, rows, a table, and at last dates and numbers."""
