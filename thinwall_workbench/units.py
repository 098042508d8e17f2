"""The one boundary between quantities and plain numbers in N, mm, s and tonnes.

Text is never handed to FreeCAD's parser, which some input makes abort the process.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any, TypeAlias

import FreeCAD as App

from thinwall_solvers import findings
from thinwall_solvers.errors import MechanismError, UnitError

Value: TypeAlias = Any
"""A plain number, text with a unit, or a FreeCAD Quantity."""
Powers: TypeAlias = tuple[int, ...]
"""Of length, mass and time. Angles count as pure numbers, in radians."""


@dataclass(frozen=True)
class Dimension:
    name: str
    plain: str
    """The unit of a plain number."""
    shown: tuple[str, ...]
    """The units that values are shown in, smallest first."""


NUMBER = Dimension("pure number", "", ("",))
ANGLE = Dimension("angle", "deg", ("°",))
LENGTH = Dimension("length", "mm", ("mm",))
AREA = Dimension("area", "mm^2", ("mm²", "cm²"))
VOLUME = Dimension("volume", "mm^3", ("mm³", "cm³"))
INERTIA = Dimension("second moment of area", "mm^4", ("mm⁴", "cm⁴"))
WARPING = Dimension("warping constant", "mm^6", ("mm⁶", "cm⁶"))
FORCE = Dimension("force", "N", ("N", "kN"))
MOMENT = Dimension("moment", "N*mm", ("N·m", "kN·m"))
BIMOMENT = Dimension("bimoment", "N*mm^2", ("N·m²", "kN·m²"))
LINE_FORCE = Dimension("force per length", "N/mm", ("kN/m",))
SHEAR_FLOW = Dimension("shear flow", "N/mm", ("N/mm",))
LINE_MOMENT = Dimension("moment per length", "N", ("N·m/m", "kN·m/m"))
STRESS = Dimension("stress", "MPa", ("MPa",))
MODULUS = Dimension("modulus", "MPa", ("MPa", "GPa"))
MASS = Dimension("mass", "t", ("kg", "t"))
TIME = Dimension("time", "s", ("s", "h", "days", "years"))
FREQUENCY = Dimension("frequency", "Hz", ("Hz",))
VISCOSITY = Dimension("viscosity", "MPa*s", ("MPa·s",))
DENSITY = Dimension("density", "t/mm^3", ("kg/m³",))
AREA_LOAD = Dimension("force per area", "MPa", ("kN/m²",))
LINE_MASS = Dimension("mass per length", "t/mm", ("kg/m",))
TEMPERATURE = Dimension("change of temperature", "K", ("K",))
GRADIENT = Dimension("temperature gradient", "K/mm", ("K/m",))
EXPANSION = Dimension("thermal expansion", "1/K", ("µm/m/K",))

_IMPERIAL_SCHEMAS = (2, 3, 5, 7)
_IMPERIAL = {
    LENGTH: ("in",),
    AREA: ("in²",),
    VOLUME: ("in³",),
    INERTIA: ("in⁴",),
    WARPING: ("in⁶",),
    FORCE: ("lbf", "kip"),
    MOMENT: ("lbf·in", "kip·in"),
    BIMOMENT: ("lbf·in²", "kip·in²"),
    LINE_FORCE: ("lbf/ft", "kip/ft"),
    SHEAR_FLOW: ("lbf/in",),
    LINE_MOMENT: ("lbf·in/in",),
    STRESS: ("psi", "ksi"),
    MODULUS: ("ksi",),
    MASS: ("lb",),
    DENSITY: ("lb/ft³",),
    AREA_LOAD: ("psf",),
    LINE_MASS: ("lb/ft",),
}

# Powers of anything larger overflow.
_LARGEST = 1e60
_POUND, _INCH = 4.4482216152605, 25.4
_LENGTHS = {"um": 1e-3, "mm": 1, "cm": 10, "dm": 100, "m": 1e3, "in": _INCH, "ft": 12 * _INCH}
_FORCES = {"N": 1, "daN": 10, "kN": 1e3, "MN": 1e6, "kgf": 9.80665, "tf": 9806.65}
_FORCES |= {"lbf": _POUND, "kip": 1e3 * _POUND, "kips": 1e3 * _POUND}
_STRESSES = {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1, "GPa": 1e3}
_STRESSES |= {"psi": _POUND / _INCH**2, "ksi": 1e3 * _POUND / _INCH**2}
_STRESSES |= {"psf": _POUND / (12 * _INCH) ** 2}
# Only changes of temperature occur. Like angles, they count as pure numbers.
_DEGREES = {"K": 1, "°C": 1, "°F": 5 / 9}
_TIMES = {"s": 1, "min": 60, "h": 3600, "day": 86400, "days": 86400}
_TIMES |= {"sec": 1, "seconds": 1, "minutes": 60, "hour": 3600, "hours": 3600, "d": 86400}
_TIMES |= {"year": 31_557_600, "years": 31_557_600}
_UNITS: dict[str, tuple[float, Powers]] = {
    name: (factor, powers)
    for powers, names in (
        ((0, 0, 0), {"rad": 1, "deg": math.pi / 180, "°": math.pi / 180} | _DEGREES),
        ((1, 0, 0), _LENGTHS),
        ((0, 1, 0), {"g": 1e-6, "kg": 1e-3, "t": 1, "lb": 0.45359237e-3}),
        ((0, 0, 1), _TIMES),
        ((0, 0, -1), {"Hz": 1, "kHz": 1e3}),
        ((1, 1, -2), _FORCES),
        ((-1, 1, -2), _STRESSES),
    )
    for name, factor in names.items()
}
_PLAIN_TEXT = str.maketrans("−²³⁴⁶·⋅µμ\u00a0", "-2346**uu ")
_NUMBER = re.compile(r"\s*([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?)\s*(.*)", re.S)
_ANGULAR = re.compile("rad|deg|°(?![CF])")
_THERMAL = re.compile("K|°[CF]")
_FACTOR = re.compile(r"([A-Za-z°]+)(?:\^(-?[0-9])|([0-9]))?")
# "kNm" and its like are a force times a length.
_FORCE_LENGTH = re.compile(rf"\b({'|'.join(_FORCES)})({'|'.join(_LENGTHS)})(?![A-Za-z])")


def read(value: Value, dimension: Dimension, name: str, bare_unit: str | None = None) -> float:
    """The plain number. Text without a unit is in `bare_unit`, by default the plain one."""
    scale, powers = _parse_unit(dimension.plain)
    example = f'such as "5 {dimension.shown[-1]}"' if dimension.plain else "without a unit"
    remedy = f"Give {'an' if dimension.name[0] in 'aeiou' else 'a'} {dimension.name}, {example}."
    try:
        if isinstance(value, str):
            number, unit = _split(value)
            factor, found = _parse_unit(unit or bare_unit or dimension.plain)
            for kind in (_ANGULAR, _THERMAL):
                if kind.search(unit) and not kind.search(dimension.shown[0]):
                    raise ValueError("has the wrong unit")
        elif isinstance(value, App.Units.Quantity):
            number = value.Value
            factor, found = _internal_unit(value.Unit.Signature, dimension)
        elif isinstance(value, Real) and not isinstance(value, bool):
            number, factor, found = float(value), scale, powers
        else:
            raise ValueError("is not a number")
        if found != powers:
            raise ValueError("has the wrong unit")
        if not math.isfinite(number * factor):
            raise ValueError("is not finite")
        if abs(number * factor) > _LARGEST:
            raise ValueError("is too large")
    except (ValueError, ArithmeticError) as cause:
        raise UnitError(f"{name}: {str(value)[:40]!r} {cause}. {remedy}") from None
    return number * (factor / scale)


def read_several(values: Any, count: int, dimension: Dimension, name: str) -> list[float]:
    try:
        items = [] if isinstance(values, str | dict) else list(values)
    except TypeError:
        items = []
    if len(items) != count:
        raise UnitError(f"{name}: give {count} components, such as {(0,) * (count - 1) + (5,)}.")
    return [read(item, dimension, name) for item in items]


def is_unit(word: str) -> bool:
    return word in _UNITS and word not in _DEGREES


def quantity(number: float, dimension: Dimension) -> Any:
    """The FreeCAD Quantity for a plain number."""
    if dimension is ANGLE:
        return App.Units.Quantity(number, App.Units.Angle)
    scale, powers = _parse_unit(dimension.plain)
    return App.Units.Quantity(number * scale * 1e3 ** powers[1], App.Units.Unit(*powers))


def dimension_of(value: Any) -> Dimension:
    """Of a FreeCAD Quantity."""
    for dimension in (NUMBER, ANGLE, TIME, FREQUENCY, *_IMPERIAL, GRADIENT):
        if quantity(1, dimension).Unit == value.Unit:
            return dimension
    raise UnitError(f"the unit of {value} is not known. Choose another property.")


def is_imperial() -> bool:
    return App.Units.getSchema() in _IMPERIAL_SCHEMAS


def show_size(size: complex) -> str:
    return f"{show(size.real, LENGTH).split()[0]} × {show(size.imag, LENGTH)}"


def shown_unit(number: float, dimension: Dimension) -> str:
    """The largest unit in which the number is at least one."""
    shown = _IMPERIAL.get(dimension, dimension.shown) if is_imperial() else dimension.shown
    fitting = [unit for unit in shown if abs(in_unit(number, dimension, unit)) >= 0.9999]
    return shown[-1] if number == 0 else (fitting or shown[:1])[-1]


def in_unit(number: float, dimension: Dimension, unit: str) -> float:
    return number * _parse_unit(dimension.plain)[0] / _parse_unit(unit)[0]


def show(number: float, dimension: Dimension = NUMBER, digits: int = 4) -> str:
    """In engineering units, as text that `read` accepts."""
    unit = shown_unit(number, dimension)
    rounded = float(f"{in_unit(number, dimension, unit):.{digits}g}") + 0.0
    return f"{rounded:.{max(digits, 7)}g} {unit}".rstrip()


def _split(text: str) -> tuple[float, str]:
    match = _NUMBER.fullmatch(text.translate(_PLAIN_TEXT))
    if not match:
        raise ValueError("does not start with a number")
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", match[1]):
        raise ValueError("is ambiguous, since the comma may mark decimals or thousands")
    return float(match[1].replace(",", ".")), match[2].strip()


@lru_cache(maxsize=256)
def _parse_unit(text: str) -> tuple[float, Powers]:
    scale, powers = 1.0, (0, 0, 0)
    text = _FORCE_LENGTH.sub(r"\1*\2", text.translate(_PLAIN_TEXT))
    for position, part in enumerate(text.split("/") if text else []):
        if not position and part.strip() in ("", "1"):  # as in 1/K
            continue
        for word in re.split(r"[ *.]+|(?<!\^)-", part.strip(" ()")):
            match = _FACTOR.fullmatch(word)
            if not match or match[1] not in _UNITS:
                raise ValueError("has a unit that is not known")
            power = int(match[2] or match[3] or 1) * (-1 if position else 1)
            factor, (length, mass, time) = _UNITS[match[1]]
            scale *= factor**power
            powers = powers[0] + power * length, powers[1] + power * mass, powers[2] + power * time
    return scale, powers


def _internal_unit(signature: Powers, dimension: Dimension) -> tuple[float, Powers]:
    """FreeCAD works in mm, kg, s, kelvin and degrees."""
    if signature[3:7] != (0, bool(_THERMAL.search(dimension.shown[0])) * signature[4], 0, 0):
        raise ValueError("has the wrong unit")
    return 1e-3 ** signature[1] * (math.pi / 180) ** signature[7], tuple(signature[:3])


def warnings_of(found: Iterable[findings.Finding], show: Callable[..., str] = show) -> list[str]:
    """The solvers' findings in words, with the user's units."""
    dimensions = {
        findings.Length: LENGTH,
        findings.Stress: STRESS,
        findings.Moment: MOMENT,
        findings.Time: TIME,
    }
    return [own.text(lambda x: show(x, dimensions.get(type(x), NUMBER))) for own in found]


@contextmanager
def hint_in_units() -> Iterator[None]:
    """The solvers word the hint of a mechanism in plain numbers."""
    try:
        yield
    except MechanismError as error:
        if error.hint:
            error.args = (str(error).replace(repr(error.hint), warnings_of([error.hint])[0]),)
        raise
