"""A plank with an edge that is cut all along, such as the stringer of a stair."""

import FreeCAD as App
import numpy as np

from .axes import Line, X
from .cutting import exact_section, section_rotation
from .prism import Prism
from .sources import Source
from .surface import Surface
from .traces import trace

# It is at least so many times as long as wide, and its throat at least this share of its widest.
SLENDER, THROAT = 6, 0.3
# This share at each end is left to the cuts that it stands on.
END = 0.15
MAX_CUTS = 200


def find_throat(source: Source, surface: Surface) -> Prism | None:
    """Along its longest edge, with its least section, which is on the safe side."""
    chords = np.diff(surface.straight_edges, axis=1)[:, 0]
    lengths = np.linalg.norm(chords, axis=1)
    if not len(chords):
        return None
    seen = surface.seen_along(
        section_rotation(source, App.Vector(*chords[lengths.argmax()] / lengths.max()))
    )
    length, width = np.ptp(seen.x), max(np.ptp(seen.across.real), np.ptp(seen.across.imag))
    if length < SLENDER * width or lengths.max() < (1 - 2 * END) * length:
        return None
    low, high = seen.x.min() + END * length, seen.x.max() - END * length
    levels = np.unique(np.append(seen.x.clip(low, high), (low + high) / 2).round(3)) + 0.01
    cuts = {x: seen.outline_at(x) for x in levels[:: len(levels) // MAX_CUTS + 1].tolist()}
    x, throat = min(cuts.items(), key=lambda item: item[1].area)
    widest = max(cut.area for cut in cuts.values())
    if throat.area < THROAT * widest or len(throat.loop_areas) > 1:
        return None
    face, found = exact_section(surface.faces, seen, throat, x), trace(seen, throat, x)
    if face is None or found is None or found.length < (1 - 2 * END) * length:
        return None
    start = face.CenterOfMass + seen.rotation.multVec(X) * (found.ends[0].x - x)
    warning = (
        f"The section changes along the solid. The whole member is given the least, "
        f"{face.Area:.4g} mm², but the area reaches {widest:.4g} mm²."
    )
    return Prism(Line(App.Placement(start, seen.rotation), found.length), face, (warning,))
