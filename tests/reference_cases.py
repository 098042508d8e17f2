"""The checked values in tests/reference."""

import json
from pathlib import Path

import numpy as np


def cases(name):
    text = (Path(__file__).parent / "reference" / f"{name}.json").read_text(encoding="utf-8")
    return {case["id"]: case for case in json.loads(text)["cases"]}


def variants(case):
    """The inputs and the expected values of each entry of the case's sweep."""
    inputs, expected = case["inputs"], case["expected"]
    if "sweep" not in inputs:
        return [(inputs, expected)]
    return [
        (inputs | entry, {key: values[k] for key, values in expected.items()})
        for k, entry in enumerate(inputs["sweep"])
    ]


BEAMS = cases("vlasov_beams")
SINGLE_MEMBER_BUCKLING = [
    name
    for name, case in BEAMS.items()
    if {"factor", "factors"} & case["expected"].keys() and "section" in case["inputs"]
]
FREEDOM_NAMES = {"v": "uy", "w": "uz", "phi": "rx", "dv": "rz", "dw": "ry", "dphi": "warp"}
SECTIONS = cases("sections")


def check_section(case, found):
    """Compare by the reference file's rule: relative to the value, or to a scale of its kind."""
    expected, tolerance = case["expected"], case["rel_tol"]
    A, g = expected["A"], ((expected["Ixx"] + expected["Iyy"]) / expected["A"]) ** 0.5
    scales = dict.fromkeys(("centroid", "shear_centre", "beta_1", "beta_2"), g)
    scales |= {"omega": g**2, "Ixy": A * g**2, "angle_deg": 90, "mu": 1}
    scales |= {"wagner": np.array([1, 1, g]) * A * g**3, "I_with_own": np.array([0, 0, A * g**2])}
    scales |= {key: A * g**4 for key in ("Cw", "Cw_secondary") if expected[key] == 0}
    scales["flow"] = np.abs(expected.get("flow", 0)).max()
    for key in found.keys() & expected:
        if key != "angle_deg" or expected["I1"] != expected["I2"]:
            allowed = tolerance * np.maximum(np.abs(expected[key]), scales.get(key, 0))
            assert np.all(np.abs(np.subtract(found[key], expected[key])) <= allowed), key
