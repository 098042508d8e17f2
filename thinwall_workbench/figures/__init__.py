"""Plots on matplotlib figures, for the panels and the report. They need no GUI."""
