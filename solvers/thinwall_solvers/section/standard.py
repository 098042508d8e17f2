"""The outlines of standard shapes, from their outside dimensions. Webs run along z."""

import inspect
from collections.abc import Callable, Sequence

import numpy as np

from ..errors import InputError, require_positive
from .curves import Curves

Corner = tuple[complex, float]
"""A corner of a polygon, and the radius that rounds it."""


def _rounded(corners: Sequence[Corner]) -> Curves:
    points, radii = np.array([point for point, _ in corners]), np.array([r for _, r in corners])
    sides = np.roll(points, -1) - points
    length = np.abs(sides)
    if length.min() <= 0:
        raise InputError("the walls are too thick for these dimensions. Make them thinner.")
    leaving = sides / length
    turn = np.angle(leaving / np.roll(leaving, 1))
    setback = radii * np.tan(np.abs(turn) / 2)
    if (setback + np.roll(setback, -1) > length * (1 + 1e-9)).any():
        raise InputError("a radius is too large for the walls that it joins. Make it smaller.")
    ends = np.column_stack([points - setback * np.roll(leaving, 1), points + setback * leaving])
    curves = Curves.polygon(ends.ravel(), np.column_stack([turn, 0 * turn]).ravel())
    return curves[np.abs(curves.chord) > 1e-9 * length.max()]


def _fits(**margins: float) -> None:
    for name, margin in margins.items():
        if margin <= 0:
            raise InputError(
                f"the {name} leaves no room between the walls. Enlarge it, or thin them."
            )


def _flange(
    reach: float, web: float, t: float, r: float, r_toe: float, slope: float
) -> list[Corner]:
    """From the outer face at z = 0 to the web. `t` is the thickness midway along the outstand."""
    taper = slope / 100 * (reach - web) / 2
    _fits(width=reach - web, flange=t - taper)
    r_toe = min(r_toe, (t - taper) / np.tan(np.pi / 4 - np.arctan(slope / 100) / 2))
    return [(reach, 0), (complex(reach, t - taper), r_toe), (complex(web, t + taper), r)]


def _from_top(corners: list[Corner], h: float) -> list[Corner]:
    return [(point.conjugate() + 1j * h, r) for point, r in corners[::-1]]


def _symmetric(half: list[Corner]) -> list[Curves]:
    return [_rounded(half + [(-point.conjugate(), r) for point, r in half[::-1]])]


def _sheet(path: list[complex], t: float, r: float) -> list[Curves]:
    """A bent sheet along a centerline with right angles. `r` is the inner radius."""
    steps = np.diff(path)
    normals = 1j * steps / np.abs(steps)
    offsets = np.concatenate([normals[:1], normals[:-1] + normals[1:], normals[-1:]]) * t / 2
    turns_left = np.angle(steps[1:] / steps[:-1]) > 0
    outer = r + t if r else 0
    right = zip(path - offsets, [0, *np.where(turns_left, outer, r), 0], strict=True)
    left = zip(path + offsets, [0, *np.where(turns_left, r, outer), 0], strict=True)
    return [_rounded([*right, *list(left)[::-1]])]


def i_section(
    h: float = 200, b: float = 100, tw: float = 5.6, tf: float = 8.5, r: float = 0,
    b2: float = 0, tf2: float = 0, r_toe: float = 0, slope: float = 0,
) -> list[Curves]:  # fmt: skip
    _fits(height=h - tf - (tf2 or tf))
    bottom = _flange((b2 or b) / 2, tw / 2, tf2 or tf, r, r_toe, slope)
    return _symmetric(bottom + _from_top(_flange(b / 2, tw / 2, tf, r, r_toe, slope), h))


def channel(
    h: float = 200, b: float = 80, tw: float = 6, tf: float = 11, r: float = 0,
    r_outer: float = 0, r_toe: float = 0, slope: float = 0,
) -> list[Curves]:  # fmt: skip
    _fits(height=h - 2 * tf)
    half = [(0j, r_outer), *_flange(b, tw, tf, r, r_toe, slope)]
    return [_rounded(half + _from_top(half, h))]


def tee(
    h: float = 100, b: float = 100, tw: float = 6, tf: float = 10, r: float = 0
) -> list[Curves]:
    _fits(height=h - tf)
    return _symmetric([(tw / 2 + 0j, 0), *_from_top(_flange(b / 2, tw / 2, tf, r, 0, 0), h)])


def angle(
    h: float = 100, b: float = 65, t: float = 8, r: float = 0, r_toe: float = 0
) -> list[Curves]:
    _fits(height=h - t)
    return [
        _rounded([(0j, 0), *_flange(b, t, t, r, r_toe, 0), (complex(t, h), r_toe), (1j * h, 0)])
    ]


def lipped_c(
    h: float = 200, b: float = 75, lip: float = 20, t: float = 2, r: float = 0
) -> list[Curves]:
    _fits(height=h - 2 * lip, width=b - 2 * t, lip=lip - t)
    half = [complex(b - t / 2, lip), complex(b - t / 2, t / 2), complex(t / 2, t / 2)]
    return _sheet(half + [point.conjugate() + 1j * h for point in half[::-1]], t, r)


def lipped_z(
    h: float = 200, b: float = 66, lip: float = 20, t: float = 2, r: float = 0, b2: float = 0
) -> list[Curves]:
    _fits(height=h - 2 * t, width=min(b, b2 or b) - 2 * t, lip=lip - t)
    low, high, left, right = 0.5j * t, 1j * (h - t / 2), t - (b2 or b), b - t
    return _sheet(
        [left + 1j * lip, left + low, low, high, right + high, right + 1j * (h - lip)], t, r
    )


def hat(h: float = 60, b: float = 80, lip: float = 25, t: float = 2, r: float = 0) -> list[Curves]:
    """`b` is the width of the crown, and `lip` how far each brim reaches beyond it."""
    _fits(height=h - 2 * t, width=b - 2 * t)
    side = (b - t) / 2
    half = [complex(b / 2 + lip, t / 2), complex(side, t / 2), complex(side, h - t / 2)]
    return _sheet(half + [-point.conjugate() for point in half[::-1]], t, r)


def box(
    h: float = 100, b: float = 50, t: float = 4, r: float = 0, r_outer: float = 0
) -> list[Curves]:
    """With only the inner radius `r` given, the corners are as thick as the walls."""
    _fits(height=h - 2 * t, width=b - 2 * t)
    outer = r_outer or (r + t if r else 0)
    return [
        _symmetric([(complex(b / 2 - inset, z), radius) for z in (inset, h - inset)])[0]
        for inset, radius in ((0, outer), (t, r))
    ]


def tube(d: float = 100, t: float = 4) -> list[Curves]:
    _fits(diameter=d - 2 * t)
    return [Curves.polygon([radius, -radius], np.pi) for radius in (d / 2, d / 2 - t)]


def rectangle(h: float = 100, b: float = 20) -> list[Curves]:
    return _symmetric([(b / 2 + 0j, 0), (complex(b / 2, h), 0)])


FAMILIES: dict[str, Callable[..., list[Curves]]] = {
    "I": i_section,
    "channel": channel,
    "lipped C": lipped_c,
    "lipped Z": lipped_z,
    "hat": hat,
    "angle": angle,
    "tee": tee,
    "box": box,
    "tube": tube,
    "rectangle": rectangle,
}


def example_dimensions(family: str) -> dict[str, float]:
    """Every dimension of the family. Those that are zero here are optional."""
    parameters = inspect.signature(FAMILIES[family]).parameters
    return {name: float(parameter.default) for name, parameter in parameters.items()}


def standard_loops(family: str, dimensions: dict[str, float]) -> list[Curves]:
    for name, example in example_dimensions(family).items():
        if example or dimensions[name]:
            require_positive(**{name: dimensions[name]})
    return FAMILIES[family](**dimensions)
