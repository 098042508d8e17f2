"""A material."""

from collections.abc import Iterator
from typing import Any

from thinwall_solvers.errors import InputError, require_positive
from thinwall_solvers.materials import Elastic

from ..units import DENSITY, MODULUS, NUMBER, STRESS, show
from .base import Feature
from .creep_law import CREEP_PROPERTIES, TEST, chain_of, test_of
from .properties import Property

STIFFEST_SOLID = 1.3e6  # diamond, in MPa


class Material(Feature):
    PROPERTIES = (
        Property("YoungsModulus", MODULUS, "Along the member"),
        Property("PoissonRatio", NUMBER, "Poisson's ratio"),
        Property("Isotropic", "Bool", "Take the shear modulus from Poisson's ratio"),
        Property("ShearModulus", MODULUS, "In the plane of the walls"),
        Property("Density", DENSITY, "Zero if not known"),
        Property("YieldStrength", STRESS, "Zero if not known"),
        Property("ProportionalLimit", STRESS, "Zero if not known"),
        Property("Reference", "String", "Where the values come from"),
        Property("Assumed", "Bool", "No one has chosen it yet", hidden=True),
        *CREEP_PROPERTIES,
    )

    def update(self, obj: Any) -> Iterator[str]:
        E, nu = self.read(obj, "YoungsModulus"), obj.PoissonRatio
        require_positive(E=E)
        if not -1 < nu <= 0.5:
            raise InputError(f"Poisson's ratio is {nu:g}. Give one above -1, and at most 0.5.")
        if obj.Isotropic:
            self.write(obj, ShearModulus=E / (2 + 2 * nu))
        obj.setEditorMode("ShearModulus", ["ReadOnly"] if obj.Isotropic else [])
        for name in ("Density", "YieldStrength", "ProportionalLimit"):
            if self.read(obj, name) < 0:
                raise InputError(f"{name} is negative. Give a positive value, or zero for none.")
        chain = chain_of(obj)
        if obj.Creep == TEST:
            times, measured = test_of(obj)
            if (misfit := abs(chain.compliance(times) / measured - 1).max()) > 0.03:
                yield (
                    f"The fitted law misses the creep test by up to {misfit:.0%}. Check E, the "
                    "stress and the units."
                )
        if obj.Assumed:
            yield (
                "No material was given, so this one was assumed. Open it, and confirm or change it."
            )
        if E > STIFFEST_SOLID or 10 * self.read(obj, "YieldStrength") > E:
            yield f"E is {show(E, MODULUS)}, which is unlikely. Plain numbers are in MPa."
        if E < self.elastic(obj).G:
            yield "G is greater than E, which is unlikely. Check their units."
        if self.read(obj, "Density") > 3e-8:
            yield "The density is above that of any material. Plain numbers are in t/mm³."

    @classmethod
    def elastic(cls, obj: Any) -> Elastic:
        return Elastic(cls.read(obj, "YoungsModulus"), cls.read(obj, "ShearModulus"))
