"""The estimates of the beam model's limits beside the shell model, on seeded proportions.

The beams have shear strain. A miss is a result over 7% on the unsafe side that does not offer the
shell model, and a false alarm offers it within 2%. Give kinds as arguments to see their cases.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from math import cos, exp, log, pi, sin
from typing import Any

import numpy as np

import thinwall_solvers as ts
from thinwall_solvers.checks.limits.limit import Cause, Quantity
from thinwall_solvers.laminate.plies import Ply
from thinwall_solvers.model.details import Opening, Stiffener
from thinwall_solvers.section.curves import Curves

CASES = 8
STEEL = ts.Material(210e3, density=7.85e-9)
GLASS = ts.Material(23e3, nu=0.23, G=3e3, orthotropy=Ply(23e3, 7e3, 3e3, 0.23, 3e3, 3e3))


@dataclass
class Draw:
    """Random sizes, with even logarithms."""

    random: np.random.Generator

    def __post_init__(self) -> None:
        self.h = self(300, 1000)

    def __call__(self, low: float, high: float) -> float:
        return exp(self.random.uniform(log(low), log(high)))

    def section(self, slender: tuple[float, float], *shapes: str) -> ts.Section:
        h, shape = self.h, self.random.choice(shapes or ("I",))
        self.b = b = h * self(0.25, 0.5) * (2 if shape == "box" else 1)
        t = h / self(*slender)
        corners = [(b, h / 2), (0, h / 2), (0, -h / 2), (b, -h / 2)]
        if shape == "I":
            tf = max(t * self(1.2, 3), b / 22)
            flanges = [((-b / 2, z), (b / 2, z), tf) for z in (h / 2, -h / 2)]
            return ts.Section.centerlines(((0, -h / 2), (0, h / 2), t), *flanges)
        ends = [(b, h / 2 - b / 4), *corners, (b, b / 4 - h / 2)]
        path = [*corners, corners[0]] if shape == "box" else ends
        return ts.Section.centerlines(*((p, q, t) for p, q in pairwise(path)))

    def beam(
        self, section: ts.Section, depths: tuple[float, float], material: ts.Material = STEEL
    ) -> ts.Member:
        return ts.Member(ts.Axis.line((0, 0, 0), (self.h * self(*depths), 0, 0)), section, material)


def forks(beam: ts.Member, on: str | None = None) -> list[ts.Support]:
    return [ts.Support(beam, "start", "pinned", on=on), ts.Support(beam, "end", "fork", on=on)]


def central(beam: ts.Member) -> list[ts.PointLoad]:
    return [ts.PointLoad(beam, beam.length / 2, (0, 0, -1e3))]


def braced(beam: ts.Member) -> list[ts.Support]:
    return [*forks(beam), ts.Support(beam, beam.length / 2, "uy rx")]


def deck(beam: ts.Member, h: float, **more: float) -> list[ts.Foundation]:
    return [ts.Foundation(beam, {"uy": 1e4, **more}, on=(0, h / 2))]


def cut(beam: ts.Member, x: tuple[float, float], z: tuple[float, float]) -> list[Opening]:
    """All of an I between these places and heights."""
    assert beam.section.profile.flows
    curves, found = beam.section.profile.flows.section.walls.curves, []
    for k, (start, chord) in enumerate(zip(curves.start, curves.chord, strict=True)):
        is_web = abs(chord.imag) > abs(chord.real)
        if is_web or z[0] < start.imag < z[1]:
            along = sorted((own - start.imag) * np.sign(chord.imag) for own in z)
            low, high = along if is_web else (-1, abs(chord) + 1)
            corners = [x[0] + 1j * low, x[1] + 1j * low, x[1] + 1j * high, x[0] + 1j * high]
            found.append(Opening(beam, k, Curves.polygon(corners)))
    return found


def shear(u: Draw) -> ts.Model:
    beam = u.beam(u.section((60, 200), "I", "box", "C"), (1.5, 10))
    return ts.Model([beam], braced(beam), central(beam))


def orthotropic(u: Draw) -> ts.Model:
    beam = u.beam(u.section((30, 120), "I", "box"), (1.5, 10), GLASS)
    ribs = [Stiffener(beam, beam.length * k / 4, u.h / 30) for k in (1, 3) if u(1, 4) > 2]
    return ts.Model([beam], braced(beam), central(beam), stiffeners=ribs)


def patch(u: Draw) -> ts.Model:
    beam, half = u.beam(u.section((50, 200)), (2, 16)), u.h * u(0.03, 0.9)
    span = beam.length / 2 - half, beam.length / 2 + half
    load = ts.LineLoad(beam, (0, 0, -1), span=span, on=(0, u.h / 2))
    return ts.Model([beam], forks(beam), [load], foundations=deck(beam, u.h))


def seat(u: Draw) -> ts.Model:
    beam = u.beam(u.section((25, 90)), (8, 50))
    return ts.Model([beam], forks(beam, "bottom"), central(beam))


def restrained(u: Draw) -> ts.Model:
    beam = u.beam(u.section((35, 90)), (8, 25))
    loads = [ts.PointLoad(beam, at, moment=(0, M, 0)) for at, M in (("start", -1e6), ("end", 1e6))]
    return ts.Model([beam], forks(beam), loads, foundations=deck(beam, u.h, rx=u(1e3, 1e8)))


def cope(u: Draw) -> ts.Model:
    beam = u.beam(u.section((35, 90)), (6, 30))
    length, z = u.h * u(0.3, 1.5), (u.h * (0.5 - u(0.1, 0.4)), u.h)
    copes = cut(beam, (-1, length), z) + cut(beam, (beam.length - length, beam.length + 1), z)
    held = deck(beam, u.h) if u(1, 8) > 4 else []
    return ts.Model([beam], forks(beam), central(beam), foundations=held, openings=copes)


def holes(u: Draw) -> ts.Model:
    beam, height, is_round = u.beam(u.section((45, 140)), (7, 14)), u.h * u(0.25, 0.75), u(1, 4) > 2
    length = height * (1 if is_round else u(0.7, 2))
    pitch, found = length + height * u(0.25, 2), []
    for x in np.arange(0.6 * u.h, beam.length / 2 - length - 0.3 * u.h, pitch)[:3].tolist():
        (hole,) = cut(beam, (x, x + length), (-height / 2, height / 2))
        middle = 0.5j * u.h
        circle = Curves.polygon([x + middle, x + length + middle], np.full(2, pi))
        found.append(Opening(beam, hole.wall, circle) if is_round else hole)
    return ts.Model(
        [beam], braced(beam), central(beam), foundations=deck(beam, u.h), openings=found
    )


def arch(u: Draw) -> ts.Model:
    section, R, half = u.section((30, 90)), u.h * u(8, 40), u(0.3, 0.8)
    axis = ts.Axis.arc(*((R * sin(a), 0, R * cos(a)) for a in (-half, 0, half)))
    beam = ts.Member(axis, section, STEEL)
    return ts.Model(
        [beam], [ts.Support(beam, at, "fixed") for at in ("start", "end")], central(beam)
    )


def box(u: Draw) -> ts.Model:
    beam = u.beam(u.section((25, 120), "box"), (5, 30))
    load = ts.PointLoad(beam, beam.length / 2, (0, 0, -1e3), on=(u.b / 2, 0))
    return ts.Model([beam], forks(beam), [load])


def bend(u: Draw) -> ts.Model:
    section, R = ts.Section.standard("tube", d=100, t=u(1.5, 5)), u(300, 1200)
    axis = ts.Axis.arc(*((R * sin(a), R - R * cos(a), 0) for a in (0, pi / 4, pi / 2)))
    beam = ts.Member(axis, section, STEEL)
    loads, ring = [ts.PointLoad(beam, "end", (1e3, 0, 0))], [Stiffener(beam, "end", 10)]
    return ts.Model([beam], [ts.Support(beam, "start", "fixed")], loads, stiffeners=ring)


def free(u: Draw) -> ts.Model:
    beam = u.beam(u.section((30, 120), "I", "box", "C"), (3, 14))
    return ts.Model([beam], forks(beam))


def everyday(u: Draw) -> ts.Section:
    """Welded, rolled, monosymmetric or a channel."""
    h, shape = u.h, u.random.choice(["welded", "rolled", "mono", "channel"])
    b, tw = h * u(0.28, 0.5), h / (u(55, 110) if shape in ("welded", "mono") else u(30, 52))
    tf = max(tw * u(1.4, 2.6), b / 22)
    if shape == "mono":
        widths = u.random.permutation([b, b * u(0.5, 0.8)])
        flanges = [
            ((-w / 2, z), (w / 2, z), tf) for w, z in zip(widths, (h / 2, -h / 2), strict=True)
        ]
        return ts.Section.centerlines(((0, -h / 2), (0, h / 2), tw), *flanges)
    if shape == "channel":
        return ts.Section.standard("channel", h=h, b=0.7 * b, tw=tw, tf=1.4 * tw)
    if shape == "rolled":
        return ts.Section.standard("I", h=h, b=b, tw=tw, tf=1.6 * tw, r=2 * tw)
    return ts.Section.standard("I", h=h, b=b, tw=tw, tf=tf)


def gravity(u: Draw, beam: ts.Member, at: float) -> list[ts.PointLoad | ts.LineLoad]:
    on = ("shear center", "top", "top", "bottom")[u.random.integers(4)]
    if u.random.random() < 0.3:
        return [ts.LineLoad(beam, (0, 0, -1), on=on)]
    return [ts.PointLoad(beam, at, (0, 0, -1e3), on=on)]


def cantilever(u: Draw) -> ts.Model:
    beam = u.beam(everyday(u), (4, 16))
    plate = [Stiffener(beam, "end", u.h / 60)] if u(1, 8) > 4 else []
    root = ts.Support(beam, "start", "fixed")
    return ts.Model([beam], [root], gravity(u, beam, beam.length), stiffeners=plate)


def tapered(u: Draw) -> ts.Model:
    """A cantilever, or a span that is fixed at its deep end."""
    tw, b = u.h / u(60, 110), u.h * u(0.25, 0.4)
    deep, shallow = (
        ts.Section.standard("I", h=h, b=b, tw=tw, tf=max(2 * tw, b / 20))
        for h in (u.h, u.h * u(0.4, 0.7))
    )
    is_free = u(1, 4) > 2
    beam = replace(u.beam(deep, (4, 10) if is_free else (8, 20)), end_section=shallow)
    supports = [ts.Support(beam, "start", "fixed"), *([] if is_free else forks(beam)[1:])]
    return ts.Model([beam], supports, gravity(u, beam, beam.length / (1 if is_free else 2)))


def overhang(u: Draw) -> ts.Model:
    beam = u.beam(everyday(u), (10, 30))
    inner = ts.Support(beam, beam.length * u(0.55, 0.8), "fork")
    return ts.Model([beam], [forks(beam)[0], inner], gravity(u, beam, beam.length))


def span(u: Draw) -> ts.Model:
    beam = u.beam(everyday(u), (6, 24))
    ends = [ts.Support(beam, at, "fixed") for at in ("start", "end")]
    supports = (forks(beam), forks(beam), ends, [ends[0], forks(beam)[1]])[u.random.integers(4)]
    return ts.Model([beam], supports, gravity(u, beam, beam.length * u(0.3, 0.5)))


def continuous(u: Draw) -> ts.Model:
    """Over a support, or with a brace on one flange."""
    beam = u.beam(everyday(u), (16, 40))
    kind, on = (("fork", None), ("uy", "top"), ("uy uz", "bottom"))[u.random.integers(3)]
    middle = ts.Support(beam, beam.length / 2, kind, on=on)
    return ts.Model([beam], [*forks(beam), middle], gravity(u, beam, beam.length / 4))


def sheeted(u: Draw) -> ts.Model:
    """A floor or a roof holds the top flange sideways, and the bottom one is compressed."""
    beam = u.beam(everyday(u), (10, 30))
    ends, lift = [ts.Support(beam, at, "fixed") for at in ("start", "end")], u(1, 4) > 2
    load = ts.LineLoad(beam, (0, 0, 1 if lift else -1), on="top")
    held = ts.Foundation(beam, fix="uy", on="top")
    return ts.Model([beam], forks(beam) if lift else ends, [load], foundations=[held])


def purlin(u: Draw) -> ts.Model:
    u.h = h = u(140, 300)
    t, family = h / u(70, 125), str(u.random.choice(["lipped Z", "lipped C"]))
    sizes = {"h": h, "b": h * u(0.27, 0.4), "lip": h / 10, "t": t, "r": t * u.random.integers(3)}
    beam = u.beam(ts.Section.standard(family, **sizes), (20, 35))
    sheet = ts.Foundation(beam, {"rx": u(300, 3000)}, fix="uy", on="top")
    uplift = ts.LineLoad(beam, (0, 0, 1), on="top")
    return ts.Model([beam], forks(beam), [uplift], foundations=[sheet])


@dataclass
class Outcome:
    """As ratios to the shell model, which are over 1 on the unsafe side."""

    beam: float
    estimate: float | None
    offers: bool


def outcome(own: ts.Model, analysis: Callable[..., Any]) -> Outcome:
    few = {} if analysis is ts.static else {"modes": 1}
    beam, shell = analysis(_sheared(own)), analysis(own, shells=own.members, **few)
    if analysis is ts.static:
        load = own.loads[0]
        truth = _work(shell, load) / _work(beam, load)
        result, quantity = 1.0, Quantity.DISPLACEMENT
    elif analysis is ts.vibration:
        truth, result, quantity = shell.frequencies[0], beam.frequencies[0], Quantity.FREQUENCY
    else:
        truth, quantity = shell.load_factors[0], Quantity.FACTOR
        result = min(beam.load_factors[0], beam.checks.wall_factor())
    power = -1 if analysis is ts.static else 1
    limits = [
        limit
        for limit in (beam.checks.limits if beam.checks else ())
        if limit.quantity == quantity and limit.mode <= 1 and limit.cause != Cause.LATERAL
    ]
    offers = any(limit.governs for limit in limits)
    ratios = [(limit.estimate / truth) ** power for limit in limits if limit.governs]
    return Outcome((result / truth) ** power, min(ratios, default=None), offers)


def _sheared(own: ts.Model) -> ts.Model:
    return replace(own, shear_strain=True)


def _work(results: Any, load: Any) -> float:
    """The displacement along the load; of a shell, that of its node there."""
    member, shells = load.member, results.solution.shells
    if shells and load.on is not None:
        place = member.position(load.at, load.points(load.at)[1])
        node = np.linalg.norm(shells.mesh.nodes - place, axis=1).argmin()
        return float(shells.motions[0, node, :3] @ load.force)
    motion, point = results.at(member, load.at), load.points(load.at)[1]
    across = complex(motion["uy"], motion["uz"]) + 1j * motion["rx"] * point
    return float((motion["ux"], across.real, across.imag) @ member.axis.axes(load.at) @ load.force)


KINDS = {
    "Shear: I, box and lipped channel": (shear, ts.buckling),
    "Shear: orthotropic, with stiffeners": (orthotropic, ts.buckling),
    "Patch load": (patch, ts.buckling),
    "Unstiffened seats": (seat, ts.buckling),
    "Tension flange held": (restrained, ts.buckling),
    "Copes": (cope, ts.buckling),
    "Holes: buckling": (holes, ts.buckling),
    "Arch": (arch, ts.buckling),
    "Holes: deflection": (holes, ts.static),
    "Box, loaded on one web": (box, ts.static),
    "Pipe bend": (bend, ts.static),
    "First frequency": (free, ts.vibration),
    "Cantilevers": (cantilever, ts.buckling),
    "Overhangs": (overhang, ts.buckling),
    "Single spans": (span, ts.buckling),
    "Two spans, or a brace": (continuous, ts.buckling),
    "Top flange held sideways": (sheeted, ts.buckling),
    "Purlins under uplift": (purlin, ts.buckling),
    "Tapers": (tapered, ts.buckling),
}

if __name__ == "__main__":
    print("| Kind | Beam / shell | Estimate / shell | Warned | Missed | False alarms |")
    print("|---|---|---|---|---|---|")
    for number, (title, (build, analysis)) in enumerate(KINDS.items()):
        if sys.argv[1:] and build.__name__ not in sys.argv:
            continue
        draws = (Draw(np.random.default_rng([number, seed])) for seed in range(CASES))
        found = [outcome(build(draw), analysis) for draw in draws]
        if sys.argv[1:]:
            print(*found, sep="\n")
        beams, estimates = (
            [own.beam for own in found],
            [own.estimate for own in found if own.offers],
        )
        ranges = [f"{min(x):.2f} to {max(x):.2f}" if x else "" for x in (beams, estimates)]
        missed = sum(own.beam > 1.07 and not own.offers for own in found)
        false = sum(own.beam < 1.02 and own.offers for own in found)
        print("|", " | ".join(map(str, (title, *ranges, len(estimates), missed, false))), "|")
