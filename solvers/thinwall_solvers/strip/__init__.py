"""Local and distortional buckling, by the semi-analytical finite strip method."""
