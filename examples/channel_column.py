"""A cold-formed channel as a pinned column: from a solid to its buckling mode."""

import FreeCAD as App
import Part

import thinwall_workbench as tw

doc = App.newDocument("ChannelColumn")
corners = [(0, 0), (60, 0), (60, 3), (3, 3), (3, 143), (60, 143), (60, 146), (0, 146), (0, 0)]
outline = Part.makePolygon([App.Vector(0, y, z) for y, z in corners])
channel = doc.addObject("Part::Feature", "Channel")
channel.Shape = Part.Face(outline).extrude(App.Vector(1800, 0, 0))
doc.recompute()

column = tw.make_member(channel, material=tw.make_material("S355"))
tw.make_support(column, at="start", fix="pinned")
tw.make_support(column, at="end", fix="fork")
tw.make_load(column, at="end", force=("-1 kN", 0, 0), axes="member")
result = tw.run(tw.make_analysis("buckling", modes=3))
print("\n".join(result.Summary))
