"""Slenderness, inelastic buckling, safety factors and sizing."""
