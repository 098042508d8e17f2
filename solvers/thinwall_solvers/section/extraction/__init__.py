"""Find the walls of an outline: their centerlines and thicknesses.

1. `chords`: triangulate the boundary finely. An inner side whose ends lie on opposite, parallel
   faces is a chord across a wall.
2. `ribbons`: a row of such chords is a ribbon. What lies between ribbons is a knot: a tip, a
   corner or a junction.
3. `fitting`: each ribbon becomes a few lines and arcs.
4. `knots`: the ribbons are extended to meet in each knot, whose area is kept.
"""
