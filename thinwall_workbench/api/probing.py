"""probe and reaction."""

from numbers import Integral
from typing import Any

import numpy as np

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.frame.fields import Field
from thinwall_solvers.model.arguments import require_on_member
from thinwall_solvers.model.names import FREEDOMS, RESULTANTS

from ..display.record import Record
from ..objects.member import Member
from ..objects.result import Result
from ..objects.support import Support
from ..units import FREQUENCY, NUMBER, TIME, Value, read
from .actions import place_values
from .reading import warn_if_out_of_date


def probe(
    result: Any,
    member: Any,
    at: Value,
    *,
    mode: int | None = None,
    time: Value = None,
    factor: Value = None,
    frequency: Value = None,
) -> dict[str, float]:
    """Motions and resultants in member axes, just after the place `at`. Modes count from 1.

    ux is that of the centroid, and uy and uz are those of the shear center. A mode has an
    arbitrary size; its resultants are those of the loads at its critical factor.

    In a creep or path result give a `time`, a load `factor` (where it is first reached), or a step
    as `mode`. The default is the end of a creep run, and the first critical point of a path.
    In a harmonic result give one of its `frequency` values, for amplitudes.
    """
    with blamed_on(getattr(result, "Label", "Result")):
        record = Result.record(Result.require(result))
        warn_if_out_of_date(result)
        states = _states(record, mode, time=time, factor=factor, frequency=frequency)
        place = place_values(at)
        spans = record.spans[record.names == Member.require(member, result.Document).Name]
        if len(spans) == 0:
            raise InputError(f"{member.Label} was not in this analysis. Add it, and run again.")
        x = {"start": 0.0, "end": spans.max()}.get(place["At"], place.get("Distance", np.nan))
        require_on_member(x, spans.max())
    where = record.locate(member.Name, x)
    values = np.sum(
        [
            share * np.append(record.motion(k).at(*where)[0, :6], record.forces(k).at(*where))
            for k, share in states
        ],
        axis=0,
    ).tolist()
    if record.lagging.size:
        later = np.delete(Field(record.mesh, record.lagging[states[0][0]]).at(*where), 6)
        values = np.copysign(np.hypot(values, later), values).tolist()
    return dict(zip(FREEDOMS[:6] + RESULTANTS, values, strict=True))


def reaction(
    result: Any,
    support: Any,
    *,
    mode: int | None = None,
    time: Value = None,
    factor: Value = None,
    frequency: Value = None,
) -> dict[str, float]:
    """What a support does to the structure: Fx Fy Fz Mx My Mz in global axes, and B."""
    with blamed_on(getattr(result, "Label", "Result")):
        record = Result.record(Result.require(result))
        warn_if_out_of_date(result)
        found = np.flatnonzero(
            record.support_names == Support.require(support, result.Document).Name
        )
        if len(found) == 0:
            raise InputError(f"{support.Label} was not a point support in this analysis.")
        states = _states(record, mode, time=time, factor=factor, frequency=frequency)
        forces = np.sum([share * record.support_forces(k)[found[0]] for k, share in states], axis=0)
    if record.lagging.size:
        forces = np.copysign(
            np.hypot(forces, record.lagging_reactions[states[0][0], found[0]]), forces
        )
    return dict(zip(("Fx", "Fy", "Fz", "Mx", "My", "Mz", "B"), forces.tolist(), strict=True))


def _states(record: Record, mode: Any, **which: Value) -> list[tuple[int, float]]:
    """The states to blend, and their shares."""
    asked = {name: value for name, value in which.items() if value is not None}
    if not asked:
        mode = int(record.first_shown) + 1 if mode is None else mode
        if not (isinstance(mode, Integral) and 1 <= int(mode) <= len(record.motions)):
            raise InputError(
                f"there is no mode {mode!r}. Give one from 1 to {len(record.motions)}."
            )
        return [(int(mode) - 1, 1.0)]
    name, steps = record.step_name.tolist(), record.step_values
    if mode is not None or list(asked) != [name]:
        raise InputError(f"give only {f'one of {name} and ' if name else ''}mode for this result.")
    value = read(asked[name], {"time": TIME, "frequency": FREQUENCY}.get(name, NUMBER), name)
    if len(same := np.flatnonzero(np.isclose(steps, value, rtol=1e-8, atol=0))) and (
        name != "factor" or same[0] == steps.argmax()
    ):
        return [(int(same[-1]), 1.0)]
    if name == "frequency":
        raise InputError(
            f"it was not solved at {value:g} Hz. Add that to its frequencies, and run again."
        )
    for k in np.flatnonzero((steps[:-1] - value) * (steps[1:] - value) <= 0).tolist():
        share = (value - steps[k]) / (steps[k + 1] - steps[k])
        return [(k, 1 - share), (k + 1, share)]
    raise InputError(
        f"the {name} {value:g} was not reached. Give one from {steps.min():g} to {steps.max():.7g}."
    )
