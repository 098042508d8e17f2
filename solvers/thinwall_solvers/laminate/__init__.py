"""Laminated beams: plies, stacking codes and boundary elements (Nascimento Júnior, 2013)."""
