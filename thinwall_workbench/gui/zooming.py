"""Moving the camera to some members."""

from typing import Any

import FreeCADGui as Gui
import numpy as np

from ..objects.member import Member
from . import places


def zoom_to(members: list[Any]) -> None:
    """With some of what is around them, which they should be joined to."""
    view = Gui.ActiveDocument.ActiveView
    if not hasattr(view, "getCameraNode"):
        return
    lines = [Member.line(member) for member in members]
    points = np.array([tuple(own.at(own.length * s).Base) for own in lines for s in (0, 0.5, 1)])
    center, camera = (points.min(axis=0) + points.max(axis=0)) / 2, view.getCameraNode()
    height = 1.5 * np.linalg.norm(np.ptp(points, axis=0)) + 4 * places.size_of(members[0])
    if hasattr(camera, "height"):
        camera.height = height
    else:
        camera.focalDistance = height / 2 / np.tan(camera.heightAngle.getValue() / 2)
    back = camera.focalDistance.getValue() * np.array(tuple(view.getViewDirection()))
    camera.position.setValue(*(center - back))
