"""A widget's life in a notebook: on a page or off it, and in the saved file."""
