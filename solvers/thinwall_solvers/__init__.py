"""The numerical core of ThinWall: numpy and scipy only, in any consistent units."""
