"""Whether extremes come in clusters, and how large those are."""
