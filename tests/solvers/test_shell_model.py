"""Members as shells: against closed forms, CalculiX, finite strips and, where stocky, beams."""

from dataclasses import replace
from itertools import pairwise
from math import pi

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import thinwall_solvers as ts
from thinwall_solvers import LineLoad, Model, PointLoad, Support
from thinwall_solvers.progress import Cancelled, watched_by
from thinwall_solvers.shell import refinement

E = 210e3
STEEL = ts.Material(E, density=7.85e-9, thermal_expansion=1.2e-5)
DOWN, GRAVITY = (0, 0, -1e3), (0, 0, -9810)


def i_section(h, top, bottom, web, flange):
    flanges = [((-b / 2, z), (b / 2, z), flange) for b, z in ((top, h / 2), (bottom, -h / 2))]
    return ts.Section.centerlines(((0, -h / 2), (0, h / 2), web), *flanges)


def folded(t, *points):
    return ts.Section.centerlines(*((a, b, t) for a, b in pairwise(points)))


# An outline, so that the beam has the true J, as the shell does. That of centerlines is too high.
_HALF = [(20, -54), (20, -46), (4, -46), (4, 46), (40, 46), (40, 54)]
STOCKY = ts.Section.outline([*_HALF, *((-y, z) for y, z in reversed(_HALF))])
PLAIN = i_section(100, 60, 60, 8, 8)
CHANNEL = folded(8, (50, -50), (0, -50), (0, 50), (50, 50))
LIPPED = folded(2, (80, -40), (80, -50), (0, -50), (0, 50), (80, 50), (80, 40))


def member(start, end, section=STOCKY, material=STEEL, **more):
    return ts.Member(ts.Axis.line(start, end), section, material, **more)


def bar(length=2500, section=STOCKY, **more):
    return member((0, 0, 0), (length, 0, 0), section, **more)


def forks(first, last=None, **more):
    return [Support(first, 0, "pinned", **more), Support(last or first, "end", "fork", **more)]


def push(beam, force=1e3, **more):
    return PointLoad(beam, "end", (-force, 0, 0), axes="member", **more)


def factor(model, shells="all"):
    return ts.buckling(model, modes=1, shells=shells).load_factors[0]


def as_beams(analysis, model, **options):
    return analysis(replace(model, shear_strain=True), **options)


@pytest.fixture
def coarse(monkeypatch):
    """One mesh of long elements is enough where the walls do not buckle."""
    monkeypatch.setattr(refinement, "LEVELS", ((4, 0.25),))


def seated_beam():
    beam = bar(5000, i_section(400, 180, 180, 8.6, 13.5))
    return Model([beam], forks(beam, on=(0, -200)), [PointLoad(beam, 2500, DOWN)])


def girder(load=1e3):
    beam = bar(4800, i_section(1200, 350, 350, 6, 25))
    supports = [*forks(beam), Support(beam, 2400, "uy rx")]
    return Model([beam], supports, [PointLoad(beam, 2400, (0, 0, -load))])


def clamped_channel():
    beam = bar(800, LIPPED)
    supports = [Support(beam, 0, "fixed"), Support(beam, "end", "uy uz rx ry rz warp")]
    return Model([beam], supports, [push(beam)])


@pytest.mark.parametrize(
    ("build", "calculix", "kind"),
    [
        (girder, 652.1, "shear"),
        (clamped_channel, 158.7, "distortional"),
        (seated_beam, 157.6, "lateral-distortional"),
    ],
)
def test_it_buckles_as_in_calculix(build, calculix, kind):
    found = ts.buckling(build(), modes=1, shells="all")
    assert found.load_factors[0] == pytest.approx(calculix, rel=0.02)
    assert found.mode_kinds == [kind]
    assert 0 < found.solution.shells.error <= refinement.TOLERANCE
    assert not found.warnings


def test_under_uniform_stress_it_meets_the_finite_strips():
    model = Model([beam := bar(1200, LIPPED)], forks(beam), [push(beam)])
    assert factor(model) == pytest.approx(ts.buckling(model).distortional_factor, rel=0.01)


def test_no_mode_is_skipped_whatever_the_load(monkeypatch):
    monkeypatch.setattr(refinement, "LEVELS", ((4, 1),))
    low, high = (ts.buckling(girder(6e5 * own), shells="all").load_factors for own in (1e-6, 1e6))
    assert np.multiply(high, 1e12) == pytest.approx(low, rel=1e-5)
    assert low[0] == pytest.approx(1e6 * 652.1 / 600, rel=0.02)


def test_a_mesh_too_coarse_for_the_walls_does_not_pass(monkeypatch):
    """Both meshes agree on Euler's load, which is far above that of the walls."""
    monkeypatch.setattr(refinement, "LEVELS", ((2, 0.02), (2, 0.02)))
    box = folded(1, (-50, -50), (50, -50), (50, 50), (-50, 50), (-50, -50))
    found = ts.buckling(Model([beam := bar(4000, box)], forks(beam), [push(beam)]), shells="all")
    assert any("too short for its mesh" in text for text in found.warnings)


def test_a_channel_over_a_prop(monkeypatch):
    """Its line load couples whole cuts in G, outside the pattern of K."""
    monkeypatch.setattr(refinement, "LEVELS", ((3, 0.25), (4, 0.25)))
    beam = bar(5000, CHANNEL)
    model = Model([beam], [*forks(beam), Support(beam, 2500, "uz")], [LineLoad(beam, (0, 0, -1))])
    found = ts.buckling(model, modes=2, shells="all").load_factors
    assert found == pytest.approx(ts.buckling(model, modes=2).load_factors, rel=0.03)


def test_the_limit_on_unknowns(monkeypatch):
    model = Model([beam := bar(1e6, LIPPED, name="Long")], forks(beam), [push(beam)])
    with pytest.raises(ts.InputError, match=r"Long would have .* unknowns .* fewer shell members"):
        factor(model)
    monkeypatch.setattr(refinement, "MAX_UNKNOWNS", 3000)
    (warning,) = ts.buckling(girder(), modes=1, shells="all").warnings
    assert "has not converged" in warning
    assert "limit on unknowns" in warning


def test_cuts_that_are_held_along_a_member_lower_the_limit():
    beam = bar(60_000, folded(2, *((50 * k, 50 * (k % 2)) for k in range(17))))
    refinement.Meshes(Model([beam], forks(beam)), [beam])
    held = [ts.Foundation(beam, fix="uy uz rx")]
    with pytest.raises(ts.InputError, match="whole cuts are held"):
        factor(Model([beam], forks(beam), [push(beam)], foundations=held))


class TestSlenderMembers:
    BOX = folded(1, (-50, -50), (50, -50), (50, 50), (-50, 50), (-50, -50))

    @pytest.fixture(autouse=True)
    def small_limits(self, monkeypatch):
        monkeypatch.setattr(refinement, "FEW_UNKNOWNS", 1000)
        monkeypatch.setattr(refinement, "MAX_UNKNOWNS", 20_000)

    def test_long_elements_serve_where_the_walls_are_stable(self):
        model = Model([beam := bar(12_000, self.BOX)], forks(beam), [push(beam)])
        assert factor(model) == pytest.approx(pi**2 * E * 2e6 / 3 / 12_000**2 / 1e3, rel=0.01)

    def test_they_are_shortened_where_the_walls_buckle(self):
        model = Model([beam := bar(2000, self.BOX)], forks(beam), [push(beam)])
        plate = 4 * pi**2 * E / (12 * (1 - 0.3**2)) / 100**2
        assert factor(model) == pytest.approx(plate * 400 / 1e3, rel=0.01)

    def test_walls_that_need_too_many_unknowns_are_refused(self):
        beam = bar(12_000, self.BOX)
        props = [ts.Foundation(beam, fix="uy uz", on=(50, 50))]
        props += [ts.Foundation(beam, fix="uy uz", on=(-50, -50))]
        with pytest.raises(ts.InputError, match="the limit is 20,000"):
            factor(Model([beam], forks(beam), [push(beam)], foundations=props))


def test_it_reports_progress_and_can_be_cancelled():
    shares = []
    with pytest.raises(Cancelled), watched_by(lambda done: shares.append(done) or not done):
        factor(girder())
    assert 0 < shares[-1] < 1


@pytest.mark.usefixtures("coarse")
class TestStockyMembers:
    @pytest.mark.parametrize("section", [STOCKY, CHANNEL])
    @pytest.mark.parametrize("on", [None, "top"])
    def test_the_height_of_loads(self, section, on):
        beam = bar(3000, section)
        loads = [PointLoad(beam, 1200, DOWN, on=on), LineLoad(beam, (0, 0, -1), on=on)]
        model = Model([beam], forks(beam), loads)
        assert factor(model) == pytest.approx(factor(model, ()), rel=0.015)

    def test_a_load_above_the_walls_acts_as_on_a_rigid_post(self):
        beam, post = bar(4000), member((2000, 0, 0), (2000, 0, 200), kind="rigid")
        high = Model([beam], forks(beam), [PointLoad(beam, 2000, DOWN, on=(0, 200))])
        posted = Model([beam, post], forks(beam), [PointLoad(post, "end", DOWN)])
        assert factor(posted) == pytest.approx(factor(high, ()), rel=0.01)
        assert factor(high) == pytest.approx(factor(high, ()), rel=0.03)

    def test_resultants_are_exact(self):
        beam = bar(2000, CHANNEL)
        loads = [
            LineLoad(beam, (0.3, 0.2, -1), end_force=(0, 0, -2), torque=20, on="top"),
            PointLoad(beam, 700, (100, 50, 300), (1e4, 2e4, 3e4)),
        ]
        model = Model([beam], [root := Support(beam, 0, "fixed")], loads)
        shell, exact = ts.static(model, shells="all"), as_beams(ts.static, model)
        for x in (0, 333, 700, 1500):
            ours, theirs = shell.at(beam, x), exact.at(beam, x)
            for key in ("N", "Vy", "Vz", "T", "My", "Mz"):
                assert ours[key] == pytest.approx(theirs[key], rel=1e-5, abs=1e-2)
        for key in ("uy", "uz", "rx"):
            assert ours[key] == pytest.approx(theirs[key], rel=0.03)
        assert shell.reaction(root) == pytest.approx(exact.reaction(root), rel=0.03)

    def test_springs_foundations_and_settlements(self):
        beam = bar()
        supports = [
            Support(beam, 0, "pinned", {"ry": 1e8, "rz": 1e7}),
            Support(beam, "end", "uy", {"uz": 500, "rx": 1e6}),
        ]
        loads = [LineLoad(beam, (0, 0.1, -1)), ts.Settlement(supports[0], {"uz": -1})]
        bed = ts.Foundation(beam, {"uz": 0.5, "uy": 0.1, "rx": 50}, on="bottom")
        model = Model([beam], supports, loads, foundations=[bed])
        shell, beams = ts.static(model, shells="all"), as_beams(ts.static, model)
        for ours, theirs in (
            (shell.solution.reactions, beams.solution.reactions),
            (shell.solution.foundation_reactions, beams.solution.foundation_reactions),
        ):
            assert ours[..., :3] == pytest.approx(theirs[..., :3], rel=0.02, abs=0.1)
        assert factor(model) == pytest.approx(factor(model, ()), rel=0.02)

    def test_masses_and_preload(self):
        beam = bar()
        masses = [ts.PointMass(beam, 700, 0.01), ts.LineMass(beam, 1e-5, on="top")]
        loads = [push(beam, 4e4, case="G"), ts.SelfWeight(GRAVITY, case="G")]
        loads.append(LineLoad(beam, (0, 0, -0.1), case="Q"))
        model = Model([beam], forks(beam), loads, masses=masses)
        options = {"modes": 2, "preload": True, "mass_combination": {"Q": 1}}
        found = ts.vibration(model, shells="all", **options).frequencies
        assert found == pytest.approx(
            as_beams(ts.vibration, model, **options).frequencies, rel=0.02
        )

    def test_a_free_member_vibrates(self):
        c, found = PLAIN.constants, ts.vibration(Model([bar(section=PLAIN)]), modes=1, shells="all")
        exact = 22.373 / (2 * pi * 2500**2) * (E * c.Iz / STEEL.density / c.A) ** 0.5
        assert found.frequencies[0] == pytest.approx(exact, rel=0.02)

    def test_heat_stresses_only_what_is_held(self):
        arc = ts.Member(ts.Axis.arc((0, 0, 0), (700, 0, 300), (1400, 0, 0)), PLAIN, STEEL)
        free = Model([arc], [Support(arc, 0, "fixed")], [ts.Temperature(arc, 50)])
        found = ts.static(free, shells="all")
        assert found.max_displacement == pytest.approx(1400 * 6e-4, rel=0.03)
        # The free strain is that of the middle surface, which leaves a curved flange t / 2R of it.
        assert found.max_stress < E * 6e-4 * 8 / 917
        assert ts.buckling(free, shells="all").load_factors == []
        beam = bar()
        held = Model(
            [beam], [Support(beam, x, "pinned") for x in (0, 2500)], [ts.Temperature(beam, 5)]
        )
        assert factor(held) == pytest.approx(factor(held, ()), rel=0.015)

    def test_a_joint_does_not_hold_back_poissons_ratio(self):
        row = [member((x, 0, 0), (x + 500, 0, 0), PLAIN) for x in (0, 500, 1000)]
        model = Model(row, forks(row[0], row[2]), [push(row[2], -1e3)])
        stresses = ts.static(model, shells=row[1:2]).solution.shells.stresses
        assert stresses == pytest.approx(np.full(stresses.shape, 1e3 / PLAIN.constants.A), 1e-4)
        assert ts.buckling(model, shells=row[1:2]).load_factors == []

    def test_lateral_buckling_with_a_shell_between_beams(self):
        row = [member((x, 0, 0), (x + 1000, 0, 0)) for x in (0, 1000, 2000)]
        loads = [
            PointLoad(row[0], 0, moment=(0, 1e6, 0)),
            PointLoad(row[2], "end", moment=(0, -1e6, 0)),
        ]
        model = Model(row, forks(row[0], row[2]), loads)
        assert factor(model, row[1:2]) == pytest.approx(factor(model, ()), rel=0.01)

    @pytest.mark.parametrize("chosen", [[0], [1], [0, 1]])
    def test_an_l_frame(self, chosen):
        frame = [member((0, 0, 0), (0, 0, 2000)), member((0, 0, 2000), (2000, 0, 2000))]
        model = Model(frame, [Support(frame[0], 0, "fixed")], [PointLoad(frame[1], "end", DOWN)])
        shells = [frame[k] for k in chosen]
        assert factor(model, shells) == pytest.approx(factor(model, ()), rel=0.01)

    def test_a_hinge(self):
        beam = bar()
        supports, hinges = [Support(beam, 0, "fixed"), forks(beam)[1]], [ts.Hinge(beam, 700)]
        model = Model([beam], supports, [LineLoad(beam, (0, 0, -1))], hinges=hinges)
        assert ts.static(model, shells="all").reaction(supports[1])["Fz"] == pytest.approx(900)
        assert factor(model) == pytest.approx(factor(model, ()), rel=0.015)

    def test_a_pinned_girder_with_slack_bars(self):
        rod, top = ts.Section.from_constants(100, 800, 800, 1600), [(0, 0, 1500), (2000, 0, 1500)]
        posts = [
            member((x, 0, 0), (x, 0, z), ts.Section.from_constants(2e3, 3e6, 3e6, 1e6))
            for x, _, z in top
        ]
        bars = [member((2000 - end[0], 0, 0), end, rod, kind="tension only") for end in top]
        beam = member(*top)
        model = Model(
            [*posts, beam, *bars],
            [Support(post, 0, "fixed") for post in posts],
            [LineLoad(beam, (0, 0, -1)), PointLoad(beam, 0, (1e3, 0, 0))],
            hinges=[ts.Hinge(beam, 0), ts.Hinge(beam, "end")],
        )
        shell, beams = ts.static(model, shells="all"), ts.static(model)
        assert shell.solution.slack == beams.solution.slack == (bars[0],)
        assert shell.at(bars[1], 0)["N"] == pytest.approx(beams.at(bars[1], 0)["N"], rel=1e-3)
        assert any("stays as it is in the beam model" in text for text in shell.warnings)
        assert factor(model) == pytest.approx(factor(model, ()), rel=0.015)

    def test_a_support_lifts_off(self):
        beam = bar(1400)
        supports = [
            Support(beam, 0, "pinned", one_way="+uz"),
            Support(beam, 800, "uz"),
            forks(beam)[1],
        ]
        found = ts.static(Model([beam], supports, [PointLoad(beam, 1200, DOWN)]), shells="all")
        forces = [found.reaction(own)["Fz"] for own in supports]
        assert forces == pytest.approx([0, 1e3 / 3, 2e3 / 3], abs=1e-3)

    def test_turning_and_reversing_change_nothing(self):
        def solved(turn, is_reversed):
            ends = turn.apply([(0, 0, 0), (2000, 0, 0)])[:: -1 if is_reversed else 1]
            usual, up = ts.Axis.line(*ends).start_axes, turn.apply((0, 0, 1))
            roll = np.degrees(np.arctan2(-up @ usual[1], up @ usual[2]))
            beam = ts.Member(ts.Axis.line(*ends, roll), STOCKY, STEEL)
            root, load = (2000, 500) if is_reversed else (0, 1500)
            supports = [
                Support(beam, root, "fixed"),
                Support(beam, 2000 - root, "fork", on="bottom"),
            ]
            force = turn.apply((-500, 0, -1e3))
            return factor(Model([beam], supports, [PointLoad(beam, load, force, on="top")]))

        plain = solved(Rotation.identity(), False)
        assert solved(Rotation.from_rotvec((0.3, -1.1, 0.7)), True) == pytest.approx(plain, 1e-5)

    def test_the_long_term_factor(self):
        """A Kelvin unit as stiff as E halves every modulus."""
        beam = bar(material=replace(STEEL, kelvin=((E, 1.0),)))
        found = ts.buckling(Model([beam], forks(beam), [push(beam, 1e5)]), modes=1, shells="all")
        assert found.long_term_factor == pytest.approx(found.load_factors[0] / 2)
        assert any("buckles in the long term" in text for text in found.warnings)

    def test_self_weight_has_the_stiffeners(self):
        beam = bar(1000, PLAIN)
        model = Model(
            [beam], forks(beam), [ts.SelfWeight(GRAVITY)], stiffeners=[ts.Stiffener(beam, 300, 10)]
        )
        volume = 1000 * beam.section.constants.A + 100 * 60 * 10
        weight = ts.static(model, shells="all").balance.reactions[2]
        assert weight == pytest.approx(volume * STEEL.density * 9810)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"kind": "truss"}, "is a bar"),
        ({"kind": "rigid"}, "is a rigid member"),
        ({"section": ts.Section.from_constants(100, 800, 800, 1600)}, "has constants only"),
    ],
)
def test_what_cannot_be_a_shell_is_refused_when_named(options, cause):
    beam = bar(name="Odd", **options)
    with pytest.raises(ts.InputError, match=f"Odd.* {cause}"):
        ts.static(Model([beam], forks(beam), [push(beam)]), shells=[beam])


def test_a_mechanism_is_refused_as_a_beam_is():
    beam = bar()
    with pytest.raises(ts.MechanismError, match="slide along its axis"):
        ts.static(
            Model([beam], [Support(beam, x, "fork") for x in (0, 2500)], [push(beam)]), shells="all"
        )
