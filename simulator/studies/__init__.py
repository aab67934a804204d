"""Many cases at once: sweeps, data sets and the design search."""
