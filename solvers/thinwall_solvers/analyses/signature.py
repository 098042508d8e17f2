"""The signature curve of one section."""

from dataclasses import dataclass

from ..arrays import Floats
from ..checks.walls import section_strips, stiffness_findings
from ..errors import InputError
from ..findings import Finding, Stress
from ..model.material import Material
from ..model.section import Section
from ..strip.signature import DISTORTIONAL, LOCAL, Signature, solve_signature, usual_lengths

LENGTHS_PER_DECADE = 20


@dataclass(frozen=True, eq=False)
class SignatureResults:
    curve: Signature
    stress: float
    """The largest compression, at a factor of one."""
    findings: list[Finding]


def signature_curve(section: Section, material: Material, resultants: Floats) -> SignatureResults:
    """For N, My, Mz and B."""
    strips = section_strips(section, material)
    if strips is None:
        raise InputError(f"{section.name} has no thin walls. Choose a drawn, thin-walled section.")
    curve = solve_signature(strips, resultants, usual_lengths(strips, LENGTHS_PER_DECADE))
    stress, findings = -float((strips.unit_stresses @ resultants).min()), []
    minima = {kind: curve.minimum(kind) for kind in (LOCAL, DISTORTIONAL)}
    for kind, wave in minima.items():
        if wave is None:
            findings.append(
                Finding(
                    f"The curve has no {kind} minimum. Read that mode, if there is one, from the "
                    "curve at your member's length."
                )
            )
        elif not wave.is_distinct:
            findings.append(
                Finding(
                    f"The curve has no distinct {kind} minimum, so it is read at the "
                    f"half-wavelength of the pure {kind} mode."
                )
            )
    factors = [wave.factor for wave in minima.values() if wave]
    if factors and 0 < material.yield_strength < min(factors) * stress:
        findings.append(
            Finding(
                "It yields first: the lowest minimum is at {stress}, above {strength}.",
                stress=Stress(min(factors) * stress),
                strength=Stress(material.yield_strength),
            )
        )
    return SignatureResults(curve, stress, findings + stiffness_findings(section, material))
