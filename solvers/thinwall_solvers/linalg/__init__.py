"""Factorizations, inertia and eigenvalues of symmetric matrices."""
