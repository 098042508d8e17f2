from dataclasses import replace

import numpy as np
import pytest

from frames import FIXED, bar, beam, load, seven, support, uniform
from reference_cases import BEAMS, FREEDOM_NAMES, SINGLE_MEMBER_BUCKLING, variants
from thinwall_solvers.frame.buckling import solve_buckling
from thinwall_solvers.frame.model import Bedding, Frame, SectionPoint
from thinwall_solvers.frame.second_order import solve_second_order
from thinwall_solvers.frame.statics import solve_statics
from thinwall_solvers.frame.vibration import solve_vibration
from thinwall_solvers.materials import Elastic
from thinwall_solvers.section.constants import Constants, Mass

COMPONENTS = {"Fx": "ux", "Fy": "uy", "Fz": "uz", "Mx": "rx", "My": "ry", "Mz": "rz"}
COMPONENTS |= {"qx": "ux", "qy": "uy", "qz": "uz"}


def frame_of(inputs):
    given = dict(inputs["section"])
    center = complex(given.pop("ys", 0), given.pop("zs", 0))
    section = Constants(Cw=given.pop("Iw"), shear_center=center, **given)

    def on(item):
        if "y" in item or "z" in item:
            return SectionPoint(complex(item.get("y", 0), item["z"]), item.get("omega", 0))
        return None

    supports = [
        support(item["x"], " ".join(map(FREEDOM_NAMES.get, item["fix"])))
        for item in inputs["supports"]
    ]
    loads = []
    for item in inputs["loads"]:
        forces = {COMPONENTS[key]: item[key] for key in item.keys() & COMPONENTS}
        loads.append(
            load(item["x"], on=on(item), **forces)
            if "x" in item
            else uniform(on=on(item), **forces)
        )
    beddings = [
        Bedding(name="Sheeting", member=0, on=on(item), springs=seven(uy=item["ky"]))
        for item in inputs.get("springs", [])
    ]
    material = Elastic(inputs["E"], inputs["G"])
    return beam(inputs["L"], [*supports, support(0, "ux")], loads, section, material, beddings)


def buckling_values(inputs, count):
    result = solve_buckling(frame_of(inputs), count)
    factors, shape = [mode.factor for mode in result.modes], result.modes[0].shape
    _, v, w, phi, *_ = shape.at(0, np.array([inputs["L"] / 2]))[0]
    along = shape.at(0, np.array(inputs.get("stations", [0.0])))
    with np.errstate(all="ignore"):
        return {
            "factor": factors[0],
            "second_factor": factors[:2][-1],
            "factors": factors[:10],
            "factor_reversed": result.reversed_factors[:1] and result.reversed_factors[0],
            "mode_v_over_w": v / w,
            "mode_w_over_v": w / v,
            "mode_phi_over_w": phi / w,
            "mode_phi_over_v": phi / v,
            "mode_phi": along[:, 3] / along[:5, 3][-1],
            "mode_dw": along[:, 4] / along[:4, 4][-1],
        }


@pytest.mark.parametrize("count", [1, 12])
@pytest.mark.parametrize("name", SINGLE_MEMBER_BUCKLING)
def test_buckling(name, count):
    for inputs, expected in variants(BEAMS[name]):
        needed = 10 if "factors" in expected else 2 if "second_factor" in expected else 1
        found = buckling_values(inputs, max(count, needed))
        for key in expected.keys() & found:
            assert found[key] == pytest.approx(expected[key], rel=BEAMS[name]["rel_tol"]), key


def test_all_three_roots_of_one_half_wave_are_among_the_modes():
    case = BEAMS["palermo-10"]
    factors = [mode.factor for mode in solve_buckling(frame_of(case["inputs"]), 12).modes]
    for root in case["expected"]["one_half_wave"]:
        assert any(factor == pytest.approx(root, rel=case["rel_tol"]) for factor in factors)


def test_bimoment_of_an_eccentric_axial_force():
    case = BEAMS["palermo-7-bimoment"]
    resultants = solve_statics(frame_of(case["inputs"])).resultants
    found = resultants.at(0, np.array(case["inputs"]["stations"]))[:, 6]
    assert found == pytest.approx(case["expected"]["B"], rel=case["rel_tol"])


def test_restrained_torsion():
    case = BEAMS["classical-torsion-cantilever"]
    inputs, x = case["inputs"], np.array([0, 1500, 3000])
    result = solve_statics(frame_of(inputs))
    motion, B = result.motion.at(0, x), result.resultants.at(0, x)[:, 6]
    found = {"phi_tip": motion[2, 3], "phi_mid": motion[1, 3], "B_root": B[0], "B_mid": B[1]}
    found["Tsv_tip"] = inputs["G"] * inputs["section"]["J"] * motion[2, 6]
    assert found == pytest.approx(case["expected"], rel=case["rel_tol"])


@pytest.mark.parametrize(
    "name", [name for name, case in BEAMS.items() if "load_factor" in case["inputs"]]
)
def test_second_order(name):
    inputs, expected = BEAMS[name]["inputs"], BEAMS[name]["expected"]
    found = {}
    for factor in np.atleast_1d(inputs["load_factor"]):
        loads = [item | {"Fx": factor * item["Fx"]} for item in inputs["loads"]]
        result = solve_second_order(frame_of(inputs | {"loads": loads}))
        start, middle = result.statics.motion.at(0, np.array([0, inputs["L"] / 2]))
        for key, value in zip(
            ("v_mid", "w_mid", "phi_mid", "dv_end"), [*middle[1:4], start[5]], strict=True
        ):
            found.setdefault(key, []).append(value)
    x = np.array(inputs.get("stations", [0.0]))
    motion, forces = result.statics.motion.at(0, x), result.statics.resultants.at(0, x)
    found |= {"v": motion[:, 1], "w": motion[:, 2], "My": forces[:, 4], "Mz": forces[:, 5]}
    found["factor"] = factor * result.critical_factor
    for key, value in expected.items():
        assert found[key] == pytest.approx(value, rel=BEAMS[name]["rel_tol"]), key


@pytest.mark.parametrize(("key", "rotary"), [("f_hz", False), ("f_hz_rotary", True)])
def test_channel_frequencies(key, rotary):
    case = BEAMS["classical-channel-frequencies"]
    frame = frame_of(case["inputs"] | {"loads": []})
    member = replace(
        frame.members[0], mass=Mass.of(frame.members[0].section, case["inputs"]["rho"])
    )
    found = solve_vibration(replace(frame, members=(member,)), 6, rotary).frequencies
    assert found == pytest.approx(case["expected"][key], rel=case["rel_tol"])


def test_right_angle_frame():
    case = BEAMS["classical-argyris-frame"]
    strip = Constants(A=18, Iy=30 * 0.6**3 / 12, Iz=0.6 * 30**3 / 12, J=2.16)
    material = Elastic(71240, 71240 / 2.62)
    legs = (
        bar((0, 0, 0), (240, 0, 0), strip, material=material),
        bar((240, 0, 0), (240, 240, 0), strip, material=material),
    )
    tip = load(240, member=1, global_axes=True, ux=1)
    result = solve_buckling(Frame(legs, (support(0, FIXED),), (tip,)))
    found = {"factor": result.modes[0].factor, "factor_reversed": result.reversed_factors[0]}
    assert found == pytest.approx(case["expected"], rel=case["rel_tol"])
