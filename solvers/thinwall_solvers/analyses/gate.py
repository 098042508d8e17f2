"""The one gate: the features of a model, held against those that its solver declares."""

from collections.abc import Collection

from ..arrays import Floats
from ..errors import InputError
from ..findings import Finding, listed
from ..frame.discretize import CAPABILITIES as FRAME
from ..laminate.discretize import CAPABILITIES as BOUNDARY_ELEMENTS
from ..model.chains import mirrored_splices
from ..model.features import Capabilities, Feature, features_of
from ..model.member import Member
from ..model.model import Model
from ..plane.discretize import AXISYMMETRIC_CAPABILITIES as AXISYMMETRIC
from ..plane.discretize import CAPABILITIES as PLANE
from ..shell.discretize import CAPABILITIES as SHELLS

_TIMELESS = {Feature.LOAD_HISTORY: "Only creep follows it. Here the load acts at its full size."}
_IMPOSED = Feature.TEMPERATURE, Feature.TEMPERATURE_GRADIENT, Feature.SETTLEMENT
_ONE_WAY = Feature.TENSION_ONLY_BAR, Feature.ONE_WAY_SUPPORT
_STEADY = dict.fromkeys(
    (Feature.SELF_WEIGHT, Feature.CONSTANT_LOAD, *_IMPOSED),
    "It does not oscillate, so it is left out.",
)
_SMALL_MOTIONS = {
    Feature.TENSION_ONLY_BAR: "A taut bar counts in full and a slack one not at all; of two that "
    "oppose each other without tension, each counts half.",
    Feature.ONE_WAY_SUPPORT: "It is taken to hold, unless the preload lifts it.",
}
_ONE_LAW = {Feature.WALLS_OF_SEVERAL_MATERIALS: "All of it creeps as the member's material does."}
_AS_E = {Feature.SHEAR_CREEP: "Only the spatial model takes that. Here G creeps as E does."}

ANALYSES: dict[str, Capabilities] = {
    "static": FRAME.but(_TIMELESS),
    "second order": FRAME.but(_TIMELESS),
    "buckling": FRAME.but(_TIMELESS),
    "column check": FRAME.but(_TIMELESS),
    "vibration": FRAME.but(_TIMELESS | _SMALL_MOTIONS),
    "harmonic": FRAME.but(_TIMELESS | _STEADY).without(*_ONE_WAY),
    "shell static": SHELLS.but(_TIMELESS),
    "shell buckling": SHELLS.but(_TIMELESS),
    "shell vibration": SHELLS.but(_TIMELESS | _SMALL_MOTIONS),
    "first order theory": BOUNDARY_ELEMENTS.but(_TIMELESS),
    "plane path": PLANE.but(_TIMELESS),
    "plane creep": PLANE.but(_ONE_LAW | _AS_E),
    "spatial creep": FRAME.but(_ONE_LAW).without(*_IMPOSED, *_ONE_WAY),
    "axisymmetric path": AXISYMMETRIC.but(_TIMELESS),
    "axisymmetric creep": AXISYMMETRIC.but(_AS_E),
}


def refusals(model: Model, analysis: str, normal: Floats | None = None) -> dict[Feature, list[str]]:
    """`normal` is that of the plane, for a solver that works in one."""
    found = features_of(model, normal)
    return {feature: names for feature, names in found.items() if feature not in ANALYSES[analysis]}


def admit(model: Model, analysis: str, normal: Floats | None = None) -> list[Finding]:
    """Raises if the analysis cannot take a feature. Returns what it takes only in part, and what is
    doubtful about the joints."""
    for feature, names in refusals(model, analysis, normal).items():
        others = [name for name, capabilities in ANALYSES.items() if feature in capabilities]
        raise InputError(
            f"{_subject(names, feature)}, which the {analysis} analysis does not take. Leave it "
            f"out, or use one of these: {', '.join(others)}."
        )
    findings = [
        Finding("{subject}. {text}", subject=_subject(names, feature), text=text)
        for feature, names in features_of(model, normal).items()
        if (text := ANALYSES[analysis].approximates.get(feature))
    ]
    if (parts := int(model.connections.parts.max()) + 1) > 1:
        text = f"The members form {parts} structures that are not joined to each other."
        findings.append(Finding(text))
    return [*findings, *model.connections.findings, *mirrored_splices(model)]


def admit_with_shells(model: Model, analysis: str, shells: Collection[Member]) -> list[Finding]:
    """As `admit`, with what the members that stay beams leave out."""
    findings, names = admit(model, f"shell {analysis}"), {member.name for member in shells}
    for feature, text in FRAME.approximates.items():
        if rest := [name for name in features_of(model).get(feature, ()) if name not in names]:
            findings.append(
                Finding("{subject}. {text}", subject=_subject(rest, feature), text=text)
            )
    return findings


def _subject(names: list[str], feature: Feature) -> str:
    others = f" (as with {listed(rest)})" if (rest := [n for n in names if n != names[0]]) else ""
    return f"{names[0]} {feature.value}{others}"


def feature_table() -> str:
    """For the manual, in Markdown: S is solved, W is solved with a warning, and – is refused."""

    def cell(feature: Feature, capabilities: Capabilities) -> str:
        return "S" if feature in capabilities.takes else "W" if feature in capabilities else "–"

    rows = [["Feature", *ANALYSES], ["---"] * (1 + len(ANALYSES))]
    rows += [
        [
            feature.name.replace("_", " ").capitalize(),
            *(cell(feature, c) for c in ANALYSES.values()),
        ]
        for feature in Feature
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
