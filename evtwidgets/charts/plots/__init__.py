"""What each plot shows, one file a subject."""
