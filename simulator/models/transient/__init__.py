"""How a rig approaches its steady state."""
