"""FreeCAD runs this at start. ThinWall is imported only when a macro or a document needs it."""
