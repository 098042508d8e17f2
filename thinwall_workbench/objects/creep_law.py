"""How a material creeps: a table of Kelvin units, of Prony terms, or of a creep test."""

from functools import lru_cache
from typing import Any

import numpy as np

from thinwall_solvers.arrays import Floats
from thinwall_solvers.errors import InputError
from thinwall_solvers.materials import KelvinChain

from ..geometry.tables import read_table
from ..units import MODULUS, NUMBER, STRESS, TIME, VISCOSITY, read
from .properties import Property

NO_CREEP, KELVIN, PRONY, TEST = "none", "Kelvin units", "Prony series", "creep test"
COLUMNS = {KELVIN: (MODULUS, VISCOSITY), PRONY: (MODULUS, TIME), TEST: (TIME, NUMBER)}
CREEP_PROPERTIES = (
    Property("Creep", (NO_CREEP, *COLUMNS), "What the table holds", "Creep"),
    Property(
        "CreepTable",
        "String",
        "Modulus and viscosity; modulus and relaxation time; or time and strain",
        "Creep",
    ),
    Property(
        "ShearCreepTable", "String", "Kelvin units for G; without any it creeps as E does", "Creep"
    ),
    Property("TestStress", STRESS, "The stress of the creep test", "Creep"),
    Property("ThermalExpansion", NUMBER, "Per kelvin"),
)


def chain_of(obj: Any) -> KelvinChain:
    return _chain(
        obj.Creep, obj.CreepTable, read(obj.YoungsModulus, MODULUS, "E"), _test_stress(obj)
    )


def shear_chain_of(obj: Any) -> KelvinChain:
    """With no units if G creeps as E does."""
    kind = KELVIN if obj.ShearCreepTable.strip() else NO_CREEP
    return _chain(kind, obj.ShearCreepTable, read(obj.ShearModulus, MODULUS, "G"), 0)


def test_of(obj: Any) -> tuple[Floats, Floats]:
    return compliances(obj.CreepTable, _test_stress(obj))


def _test_stress(obj: Any) -> float:
    return read(obj.TestStress, STRESS, "TestStress")


def compliances(table: str, stress: float) -> tuple[Floats, Floats]:
    """Times and compliances. A first row of zeros is the moment before loading."""
    if stress <= 0:
        raise InputError("a creep test needs the stress that it was run at. Give a positive one.")
    rows = [row for row in read_table(table, *COLUMNS[TEST]) if any(row)]
    times, strains = np.array(rows).reshape(-1, 2).T
    if strains.max(initial=0) > 0.2:
        raise InputError(
            f"the test has a strain of {strains.max():g}. If that is a percentage, head its "
            "column Strain (%)."
        )
    return times, strains / stress


@lru_cache(maxsize=32)
def _chain(kind: str, table: str, E: float, stress: float) -> KelvinChain:
    if kind == NO_CREEP:
        return KelvinChain(E)
    if kind == TEST:
        return KelvinChain.fitted(*compliances(table, stress), E)
    rows = read_table(table, *COLUMNS[kind])
    if not rows:
        raise InputError(f"the table of the {kind} is empty. Give one or more rows of two values.")
    return KelvinChain(E, tuple(rows)) if kind == KELVIN else KelvinChain.from_prony(E, rows)
