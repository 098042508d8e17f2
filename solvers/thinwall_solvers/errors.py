"""One error class per cause. A message names the object, the cause and the remedy."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from .findings import Finding


class ThinWallError(Exception):
    """Something that cannot be solved as it was given."""

    culprit = ""
    """The name of the object at fault, once the message has it."""


class InputError(ThinWallError):
    """A value is missing, out of range or of the wrong kind."""


class UnitError(InputError):
    """A quantity cannot be read, or has the wrong dimension."""


class GeometryError(ThinWallError):
    """A drawing or a solid does not describe a section or a member."""


class MechanismError(ThinWallError):
    """The supports leave a part of the structure free to move."""

    hint: Finding | None = None
    """The likeliest cause. The message ends with it, in plain numbers."""


class InstabilityError(ThinWallError):
    """The loads are beyond what the structure can stand under."""


class ConvergenceError(ThinWallError):
    """The promised accuracy could not be reached."""


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not (math.isfinite(value) and value > 0):
            raise InputError(
                f"{name.replace('_', ' ')} is {value:g}. Give a value greater than zero."
            )


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """Put the object's name before the message, unless an inner one has been named already."""
    try:
        yield
    except ThinWallError as error:
        if not error.culprit:
            error.args, error.culprit = (f"{name}: {error}",), name
        raise
