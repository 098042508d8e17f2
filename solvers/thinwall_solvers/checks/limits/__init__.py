"""Estimates of what the beam model leaves out, since its sections keep their shape."""
