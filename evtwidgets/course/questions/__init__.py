"""Questions for pen and paper. Each is a function that draws its numbers and works its answer."""
