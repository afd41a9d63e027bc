"""Whatever the user gives, turned into one checked series."""
