"""From FreeCAD shapes to axes and section drawings, and back."""
