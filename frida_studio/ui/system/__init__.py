"""What the window needs of the system: its own files, the log, keys and background jobs."""
