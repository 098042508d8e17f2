"""Lets FreeCAD find ThinWall when pip has installed it."""
