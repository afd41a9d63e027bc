"""Sources of data. Each ends as a pandas Series."""
