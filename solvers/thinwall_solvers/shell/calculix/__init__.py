"""A shell model as an input file of CalculiX.

`subdivision` makes quadratic elements of ours, and `nodes` gives our dofs in terms of the
translations of their eight nodes. `sections` and `deck` write cards, and `writer` the whole model.
"""
