"""Seeded, untidy structures, and different ways to draw each of them through the macro API."""
