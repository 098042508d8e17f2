import random

import pytest
from FreeCAD import Units
from pytest import approx

import thinwall_workbench as tw
from thinwall_workbench import units


@pytest.mark.parametrize(
    ("given", "dimension", "plain"),
    [
        ("210 GPa", units.MODULUS, 210e3),
        ("2.1e5 N/mm²", units.MODULUS, 210e3),
        ("50ksi", units.STRESS, 344.73786),
        ("−2,5 kN/m", units.LINE_FORCE, -2.5),
        ("3 kNm", units.MOMENT, 3e6),
        ("3 kN·m", units.MOMENT, 3e6),
        ("1 kip-ft", units.MOMENT, 1355817.9),
        ("2 kNm2", units.BIMOMENT, 2e9),
        ("4 kNm/m", units.LINE_MOMENT, 4e3),
        ("12 cm4", units.INERTIA, 12e4),
        ("7850 kg/m^3", units.DENSITY, 7.85e-9),
        ("1 rad", units.ANGLE, 57.29578),
        ("7", units.ANGLE, 7),
        (Units.Quantity("5 kN"), units.FORCE, 5e3),
        (Units.Quantity("30 deg"), units.ANGLE, 30),
        (Units.Quantity("7850 kg/m^3"), units.DENSITY, 7.85e-9),
    ],
)
def test_read(given, dimension, plain):
    assert units.read(given, dimension, "x") == approx(plain)
    assert units.read(units.show(plain, dimension, 9), dimension, "x") == approx(plain)
    assert units.read(units.quantity(plain, dimension), dimension, "x") == approx(plain)


@pytest.mark.parametrize(
    "given",
    [
        "1 mm^8",
        "5 kg",
        "1,500 mm",
        "",
        "mm",
        "1e999",
        1e300,
        "5 mm/",
        "5 deg",
        "5 mm deg",
        None,
        True,
        [1],
    ],
)
def test_what_is_no_length_is_refused(given):
    with pytest.raises(tw.UnitError, match="Give a length"):
        units.read(given, units.LENGTH, "x")


def test_any_text_is_read_or_refused():
    pieces = [*"0159.,-+e^/*() ²·°", "mm", "kN", "m", "GPa", "years", "\n", "٣"]
    generator, read = random.Random(1), 0
    for _ in range(5000):
        try:
            units.read(
                "".join(generator.choices(pieces, k=generator.randrange(9))), units.LENGTH, "x"
            )
            read += 1
        except tw.UnitError:
            pass
    assert 0 < read < 5000
