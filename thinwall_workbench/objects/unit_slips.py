"""Values that no material or drawing has, as when a modulus in GPa is typed beside one in MPa."""

from collections.abc import Callable, Iterator
from math import sqrt

from ..geometry.scale import UNITS, Misfit
from ..units import LENGTH, MODULUS, STRESS, show

STIFFEST, DENSEST = 1.3e6, 3e-8  # diamond in MPa, and above osmium in t/mm³
# The moduli of one ply differ by up to about 150, and a slip of the unit is a factor of 1,000.
MODULUS_RATIO = 400
# The least and the greatest strength over the modulus: concrete in tension has 1e-4.
STRAINS = 3e-5, 0.1
FASTEST_SOUND = 25e6  # √(E / density) in mm/s; diamond has 18e6
# Nothing as dense as stone is as soft as rubber.
STONE_DENSITY, SOFTEST_STONE = 2.4e-9, 500
EXPANSIONS = 1e-9, 1e-3  # per kelvin; silicone has 3e-4

_IN_MPA = "Plain numbers are in MPa."


def material_slips(read: Callable[[str], float]) -> Iterator[str]:
    """`read` gives the value of a property; zero is one that is not known."""
    E, density, strength = read("YoungsModulus"), read("Density"), read("YieldStrength")
    is_soft = E < SOFTEST_STONE and STONE_DENSITY < density <= DENSEST
    if E > STIFFEST or strength > STRAINS[1] * E or is_soft:
        yield f"E is {show(E, MODULUS)}, which is unlikely. {_IN_MPA}"
    if read("ShearModulus") > E:
        yield "G is greater than E, which is unlikely. Check their units."
    for name in ("ShearModulus", "E2", "G13", "G23"):
        modulus, greatest = read(name), E * MODULUS_RATIO
        if 0 < modulus < E / MODULUS_RATIO or (name != "ShearModulus" and modulus > greatest):
            yield _beside(name, show(modulus, MODULUS), E)
    for name in ("YieldStrength", "ProportionalLimit", "Xt", "Xc", "Yt", "Yc", "S12"):
        least = STRAINS[0] * ((read("E2") or E) if name in ("Yt", "Yc", "S12") else E)
        if 0 < read(name) < least or (name != "YieldStrength" and read(name) > STRAINS[1] * E):
            yield _beside(name, show(read(name), STRESS), E)
    if density > DENSEST:
        yield "The density is above that of any material. Plain numbers are in t/mm³."
    elif density and E <= STIFFEST and sqrt(E / density) > FASTEST_SOUND:
        yield "The density is below that of any material so stiff. Plain numbers are in t/mm³."
    expansion = read("ThermalExpansion")
    if expansion and not EXPANSIONS[0] < abs(expansion) < EXPANSIONS[1]:
        yield (
            f"The thermal expansion is {expansion:g}, which is unlikely. It is per kelvin: "
            "12e-6 for steel."
        )


def creep_slips(E: float, moduli: list[float]) -> Iterator[str]:
    """Of the springs of Kelvin units."""
    for modulus in [k for k in moduli if 0 < k < E / MODULUS_RATIO][:1]:
        yield _beside("The modulus of a Kelvin unit", show(modulus, MODULUS), E)


def drawing_slip(misfit: Misfit) -> str:
    small, (unit, *others) = misfit.is_too_small, misfit.units

    def factor(name: str) -> str:
        return f"{UNITS[name]:g}" if small else f"1/{UNITS[name]:g}"

    cause = f"in {unit}, and was read as mm" if small else f"in mm, and was read as {unit}"
    otherwise = "".join(f" (or by {factor(name)}, for {name})" for name in others)
    return (
        f"The drawing's spans are about {show(misfit.span, LENGTH)} long, with sections of "
        f"{show(misfit.size, LENGTH)}. It is probably {cause}. Scale it by {factor(unit)}"
        f"{otherwise}: import it again with that scale factor in the DXF preferences, or use "
        "Draft's Scale."
    )


def _beside(name: str, value: str, E: float) -> str:
    return f"{name} is {value}, which is unlikely beside an E of {show(E, MODULUS)}. {_IN_MPA}"
