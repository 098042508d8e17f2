"""Newton iteration, arc length and time stepping."""
