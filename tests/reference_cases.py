"""The checked values in tests/reference."""

import json
from pathlib import Path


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
