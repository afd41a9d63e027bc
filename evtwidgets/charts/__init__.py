"""Plain descriptions of plots, and their live and static renderers."""
