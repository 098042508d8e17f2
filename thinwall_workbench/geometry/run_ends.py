"""Where the straight members of a fused solid end: at a bend, or on the axis of another one."""

from dataclasses import dataclass, replace

import numpy as np

from thinwall_solvers.arrays import Floats

from .axes import Line, X
from .prism import Prism
from .traces import End, Trace

# Axes at a smaller sine than the first must cross exactly to meet; under the second they never do.
SHALLOW, IN_LINE = 0.2, 0.005
# Axes cross exactly if they miss by less than this share of a section's size.
CONCENTRIC = 0.02


@dataclass(frozen=True, eq=False)
class Run:
    prism: Prism
    trace: Trace
    level: float
    """The trace's x at the start of the prism."""
    ends: tuple[End, End]

    def between(self, low: float, high: float) -> "Run":
        """Both are measured along it."""
        level = self.level + low
        material = min(self.ends[0].x - level, 0), max(self.ends[1].x - level, high - low)
        line = Line(self.prism.line.at(low), high - low)
        return replace(self, prism=replace(self.prism, line=line, material=material), level=level)


def to_their_joints(runs: list[Run], arcs: list[Prism]) -> list[Run]:
    prisms = [*(run.prism for run in runs), *arcs]
    if not runs:
        return []
    starts, ends = (
        np.array([tuple(run.prism.line.at(share * run.prism.line.length).Base) for run in runs])
        for share in (0, 1)
    )
    sizes = np.array([run.prism.size for run in runs])
    moved = []
    for index, run in enumerate(runs):
        places = []
        for side, tip in enumerate((starts[index], ends[index])):
            is_near = _distances(tip, starts, ends) < 3 * (sizes + sizes[index])
            others = [prisms[k] for k in np.flatnonzero(is_near) if k != index]
            at_bend = _at_bend(run, side, arcs)
            places.append(_at_joint(run, side, others + arcs) if at_bend is None else at_bend)
        moved.append(run.between(*places) if places[1] - places[0] > 1e-3 * sizes[index] else run)
    return _merged(moved)


def _distances(point: Floats, starts: Floats, ends: Floats) -> Floats:
    spans = ends - starts
    shares = ((point - starts) * spans).sum(axis=1) / (spans**2).sum(axis=1)
    return np.linalg.norm(starts + shares.clip(0, 1)[:, None] * spans - point, axis=1)


def _at_bend(run: Run, side: int, arcs: list[Prism]) -> float | None:
    """Where an arc goes on from this end. The rays of a trace run some way into a bend."""
    line, size, outwards = run.prism.line, run.prism.size, 2 * side - 1
    local, end, found = line.start.inverse(), side * line.length, []
    for arc in arcs:
        overshoot = size + np.sqrt(2 * size * arc.line.length / arc.line.sweep)
        for x, way in ((0, 1), (arc.line.length, -1)):
            frame = local * arc.line.at(x)
            is_on = np.hypot(frame.Base.y, frame.Base.z) < CONCENTRIC * size
            goes_on = way * outwards * frame.Rotation.multVec(X).x > 0.99
            if is_on and goes_on and -overshoot < outwards * (frame.Base.x - end) < size:
                found.append(frame.Base.x)
    return min(found, key=lambda x: abs(x - end), default=None)


def _at_joint(run: Run, side: int, others: list[Prism]) -> float:
    """An end that lies in a joint moves to the axis of a member that it meets there: the heaviest,
    then the squarest, then the outermost."""
    line, own, outwards = run.prism.line, run.ends[side], 2 * side - 1
    end, axis, found = side * line.length, line.start.Rotation.multVec(X), []
    for other in others:
        frame = other.line.at(other.line.nearest(line.at(end).Base))
        along = frame.Rotation.multVec(X)
        if (sine := axis.cross(along).Length) < IN_LINE:
            continue
        normal = along.cross(axis.cross(along))
        x = (frame.Base - line.start.Base).dot(normal) / axis.dot(normal)
        reach, point = (run.prism.size + other.size) / 2, line.at(x).Base
        aside = (point - frame.Base).cross(along).Length
        if aside > (CONCENTRIC if sine < SHALLOW else 1) * reach:
            continue
        is_crossed = other.holds(np.array([tuple(point)]), CONCENTRIC * reach, reach / sine).all()
        in_joint = abs(own.x - own.plain) + 2 * run.trace.offset / sine
        back, ahead = max(other.size / 2, in_joint), 0 if own.is_free else reach / sine
        if is_crossed and -back < outwards * (x - end) <= ahead:
            ranks = round(other.face.Area / run.prism.face.Area, 2), round(sine, 1), outwards * x
            found.append((ranks, x))
    return max(found)[1] if found else end


def _merged(runs: list[Run]) -> list[Run]:
    """A hollow member that it passes through may have cut one bar in two."""
    merged: list[Run] = []
    for run in sorted(runs, key=lambda own: own.level):
        for k, last in enumerate(merged):
            if last.trace.seen is run.trace.seen and _continues(last, run):
                length = run.level - last.level + run.prism.line.length
                whole = replace(last, ends=(last.ends[0], run.ends[1]))
                merged[k] = whole.between(0, max(length, last.prism.line.length))
                break
        else:
            merged.append(run)
    return merged


def _continues(first: Run, second: Run) -> bool:
    a, b = first.prism, second.prism
    start = a.line.start.inverse().multVec(b.line.start.Base)
    return bool(
        start.x - a.line.length < 1e-3 * a.size
        and np.hypot(start.y, start.z) < 1e-3 * a.size
        and abs(a.face.Area / b.face.Area - 1) < 1e-4
        and first.trace.outline.contains(second.trace.inner).all()
    )
