"""The search for a test section that meets stated goals."""
