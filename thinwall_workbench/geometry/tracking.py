"""Follow named edges and vertices through an edit, which may number them anew."""

import numpy as np
from scipy.spatial import cKDTree

from thinwall_solvers.arrays import Floats

LOST = "?"


def new_names(
    before: dict[str, Floats], after: dict[str, Floats], same_count: bool | None = None
) -> dict[str, str]:
    """For each old name its new one, or itself after LOST. Values are positions.

    What has not moved is known by its place. What has moved keeps its name only if nothing shows
    that the numbering has changed. Give `same_count` if `before` holds only some of the names.
    """
    names: dict[str, str] = {}
    for kind in ("Edge", "Vertex", "Face", "Shell", "Solid"):
        old, new = ([name for name in marks if kind in name] for marks in (before, after))
        if not old or not new:
            continue
        places = np.array([after[name] for name in new])
        tolerance = 1e-7 * (1 + np.ptp(places, axis=0).max())
        matches = cKDTree(places).query_ball_point([before[name] for name in old], tolerance)
        for name, found in zip(old, matches, strict=True):
            if name in (new[k] for k in found):
                names[name] = name
            elif len(found) == 1:
                names[name] = new[found[0]]
    same_count = before.keys() == after.keys() if same_count is None else same_count
    undisturbed = same_count and all(old == new for old, new in names.items())
    return {name: names.get(name, name if undisturbed else LOST + name) for name in before}
