"""The walls of a result as a legacy VTK file: undeformed, with their displacement and stress."""

import io
from typing import Any

import numpy as np

from ..display.deformed import deform, quads_of
from ..objects.result import Result


def vtk_bytes(result: Any) -> bytes:
    record, state = Result.record(result), Result.state(result)
    at_rest, shown = (deform(record, state, scale) for scale in (0, 1))
    # A mode keeps its drawn size. All else is at true size, where a finite turn is true too.
    moved = deform(record, state, 1 / shown.magnification) if record.to_scale else shown
    points, ends = (
        np.concatenate([wall.points.reshape(-1, 3) for wall in own.walls])
        for own in (at_rest, moved)
    )
    quads = np.insert(quads_of(at_rest.walls), 0, 4, axis=1)
    count = len(points)
    title, flag = "ThinWall, in mm and MPa", ""
    if result.OutOfDate:  # viewers show field data, but not the title
        title += ". Warning: this result is out of date"
        flag = "FIELD FieldData 1\nOutOfDate 1 1 int\n1\n"
    out = io.BytesIO()
    for header, values in (
        (
            f"# vtk DataFile Version 3.0\n{title}\nASCII\nDATASET POLYDATA\n{flag}"
            f"POINTS {count} double",
            points,
        ),
        (f"POLYGONS {len(quads)} {quads.size}", quads),
        (f"POINT_DATA {count}\nVECTORS displacement double", ends - points),
        (
            "SCALARS von_Mises double 1\nLOOKUP_TABLE default",
            np.concatenate([wall.stress.ravel() for wall in moved.walls]),
        ),
    ):
        np.savetxt(out, values, "%.10g", header=header, comments="")
    return out.getvalue()
