"""Seeded frames with known axes, drawn as solids in the ways that people do, and as lines."""

from dataclasses import dataclass

import FreeCAD as App
import numpy as np
import Part
from FreeCAD import Vector

import thinwall_workbench as tw
from cad import feature, line
from thinwall_workbench.geometry.axes import line_rotation

PROFILES = "box", "tube", "angle", "channel", "T-slot"
OPEN = "angle", "channel"
JOINTS = "coped", "mitred", "gusseted"
FORMS = "separate", "fused", "separate STEP", "fused STEP"


def polygon(points):
    return Part.Face(Part.makePolygon([Vector(0, *p) for p in [*points, points[0]]]))


def square(a, y=0, z=0):
    return polygon(
        [(y + a * i / 2, z + a * k / 2) for i, k in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    )


def disc(d):
    return Part.Face(Part.Wire(Part.makeCircle(d / 2, Vector(), Vector(1, 0, 0))))


def profile(kind, a):
    """The section, and what another bar is cut back to; about the centroid, across x."""
    t, envelope = round(a / 14, 1), disc(a) if kind == "tube" else square(a)
    holes = {
        "box": [square(a - 2 * t)],
        "tube": [disc(a - 2 * t)],
        "angle": [square(a, t, t)],
        "channel": [square(a - 2 * t), square(a - 2 * t, 2 * t)],
        "T-slot": [disc(a / 5)]
        + [
            square(size * a, y * a * place, z * a * place)
            for y, z in ((1, 0), (-1, 0), (0, 1), (0, -1))
            for size, place in ((0.24, 0.31), (0.16, 0.45))
        ],
    }[kind]
    [face] = envelope.cut(holes).Faces
    shift = -face.CenterOfMass
    # An open section is butted against the steel that is there.
    return face.translated(shift), (face if kind in OPEN else envelope).translated(shift)


@dataclass
class Bar:
    start: Vector
    end: Vector
    face: Part.Face
    envelope: Part.Face

    @property
    def axis(self):
        return (self.end - self.start).normalize()

    def swept(self, face, before=0, after=0):
        frame = App.Placement(self.start - self.axis * before, line_rotation(self.axis))
        length = (self.end - self.start).Length + before + after
        return face.transformed(frame.toMatrix()).extrude(self.axis * length).Solids[0]


def largest(shape):
    return max(shape.Solids, key=lambda solid: solid.Volume)


def behind(solid, point, normal):
    block = Part.makeBox(600, 600, 300, Vector(-300, -300, 0))
    block.Placement = App.Placement(point, App.Rotation(Vector(0, 0, 1), normal))
    return largest(solid.cut(block))


class Weldment:
    """Two portals with rails between them, a rail lower down, and a brace in one of the portals."""

    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.kind, self.joint, self.form = PROFILES[seed % 5], JOINTS[seed % 3], FORMS[seed % 4]
        self.size = a = int(rng.choice([20, 30, 40, 60, 100]))
        x, y, z = np.round(a * rng.uniform(22, 45, 3))
        low = round(z * rng.uniform(0.2, 0.4))
        heavy, light = profile(self.kind, a), profile(self.kind, a * rng.choice([0.6, 0.75]))
        light = heavy if self.kind in OPEN else light  # or it might stand in the void
        corners = [Vector(0, 0, 0), Vector(x, 0, 0), Vector(x, y, 0), Vector(0, y, 0)]
        top, foot = Vector(0, 0, z), Vector(0, 0, low)
        self.posts = [Bar(p, p + top, *heavy) for p in corners]
        self.beams = [Bar(corners[i] + top, corners[k] + top, *heavy) for i, k in ((0, 1), (3, 2))]
        self.rails = [
            Bar(corners[i] + top * 0.8, corners[k] + top * 0.8, *light) for i, k in ((1, 2), (0, 3))
        ]
        self.rails.append(Bar(corners[3] + foot, corners[2] + foot, *light))
        self.brace = Bar(foot, Vector(round(x * rng.uniform(0.5, 0.8)), 0, z), *light)
        self.bars = [*self.posts, *self.beams, *self.rails, self.brace]
        turn = App.Rotation(Vector(*rng.normal(size=3)), rng.uniform(0, 360))
        is_moved = rng.random() < 0.7
        self.placement = (
            App.Placement(Vector(*rng.normal(0, 3000, 3)), turn) if is_moved else App.Placement()
        )
        self.force = tuple(self.placement.Rotation.multVec(Vector(*rng.uniform(0.3, 1, 3)) * a))

    def solids(self):
        a, is_mitred = self.size, self.joint == "mitred"
        posts = [post.swept(post.face, after=a) for post in self.posts]
        beams = [beam.swept(beam.face, *[a * is_mitred] * 2) for beam in self.beams]
        hosts = [post.swept(post.envelope, after=a) for post in self.posts]
        for k, beam in enumerate(self.beams):
            for i, post in enumerate(self.posts):
                if is_mitred and post.end in (beam.start, beam.end):
                    normal = post.axis + beam.axis * (1 if post.end == beam.start else -1)
                    posts[i] = behind(posts[i], post.end, normal)
                    beams[k] = behind(beams[k], post.end, -normal)
        if not is_mitred:
            beams = [self._butted(beam, hosts) for beam in self.beams]
            posts = [
                behind(own, p.end + p.axis * 0.8 * a, p.axis)
                for own, p in zip(posts, self.posts, strict=True)
            ]
        hosts += [beam.swept(beam.envelope) for beam in self.beams]
        rails = [self._butted(rail, hosts) for rail in self.rails]
        braces = (
            self._gusseted(hosts) if self.joint == "gusseted" else [self._butted(self.brace, hosts)]
        )
        return [*posts, *beams, *rails, *braces]

    def _butted(self, bar, hosts):
        """An open section's wall may lie beyond its axis, so the bar is first made to reach it."""
        reach = 0.3 * self.size * (self.kind in OPEN)
        return largest(bar.swept(bar.face, reach, reach).cut(hosts))

    def _gusseted(self, hosts):
        """The brace stops short, and is slotted onto a plate at each end."""
        a, brace = self.size, self.brace
        plates, t = [], a / (4 if self.kind == "T-slot" else 10)  # wider than a slot
        for point, way in ((brace.start, 1), (brace.end, -1)):
            middle = point + brace.axis * (way * (1.5 if self.kind in OPEN else 2.2) * a)
            plate = Part.makeBox(4.4 * a, t, 4.4 * a, middle - Vector(2.2 * a, t / 2, 2.2 * a))
            plates.append(largest(plate.cut(hosts)))
        return [largest(brace.swept(brace.face, -3 * a, -3 * a).cut(plates)), *plates]

    def draw_solids(self, folder):
        solids = self.solids()
        self.volume = sum(solid.Volume for solid in solids)
        if "fused" in self.form:
            solids = solids[0].fuse(solids[1:]).removeSplitter().Solids
        solids = [solid.transformed(self.placement.toMatrix(), True) for solid in solids]
        if "STEP" in self.form:
            Part.makeCompound(solids).exportStep(path := str(folder / "frame.step"))
            solids = [Part.read(path)]
        return [feature(solid) for solid in solids]

    def draw_lines(self, material):
        """In its own axes, since a section's roll follows the vertical."""
        members = []
        for bar in self.bars:
            outline = bar.face.transformed(
                App.Placement(Vector(), App.Rotation(1, 1, 1, -1)).toMatrix()
            )
            section = tw.make_section(feature(outline))
            members.append(tw.make_member(line(bar.start, bar.end), section, material))
        return members
