"""Reading the files that loggers and people write."""
