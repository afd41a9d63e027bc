"""The widgets, one a file, over shared state and shared parts."""
