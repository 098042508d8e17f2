"""Large displacements in a plane or about an axis: equilibrium paths, and creep in time."""
