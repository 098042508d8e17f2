"""make_analysis and run."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from thinwall_solvers.errors import InputError, blamed_on
from thinwall_solvers.findings import listed
from thinwall_solvers.model.arguments import one_of
from thinwall_solvers.model.codes import LIMIT_STATES
from thinwall_solvers.progress import checkpoint, compute

from ..analyses import KINDS, SHELL_KINDS
from ..analyses.combining import Answer, combine
from ..analyses.kind import Job
from ..analyses.options import COMBINATION, MODEL, SHEAR_STRAIN
from ..display.record import encode
from ..export.scope import members_with_mass
from ..objects.account import mass_warnings
from ..objects.analysis import ALL, LISTED, ONE, SHELLS, Analysis
from ..objects.assembly import Assembly
from ..objects.base import refresh
from ..objects.cases import Combination, case_names
from ..objects.detail_warnings import detail_warnings, settled_by_shells
from ..objects.factors import parse_factors
from ..objects.layup import is_laminate
from ..objects.member import Member
from ..objects.result import Result
from ..objects.solid_sections import give_sections
from ..objects.upstream import refresh_all, source_warnings
from ..units import hint_in_units
from .steps import chosen_members, undo_step


def make_analysis(kind: str, members: Any = None, **options: Any) -> Any:
    """An analysis of some members, or of all in the active document or that of its section."""
    with blamed_on("Analysis"):
        known = KINDS[one_of(kind, KINDS, "the kind")]
        document, chosen = chosen_members(members)
        options, shells = _with_shells_resolved(known.name, options)
        if shells and not chosen:
            document = shells[0].Document
        for member in shells:
            Member.require(member, document)
        keywords = [option.keyword for option in known.options]
        keywords += ["combinations"] * (COMBINATION in known.options)
        if unknown := sorted(options.keys() - keywords):
            raise InputError(
                f"{known.name} has no option {unknown[0]}. It has: {', '.join(keywords)}."
            )
        linked = [
            (option.target, options[option.keyword])
            for option in known.options
            if option.target and options.get(option.keyword) is not None
        ]
        if linked and not chosen:
            document = linked[0][0].require(linked[0][1]).Document
        for target, obj in linked:
            target.require(obj, document)
        options = _with_combinations_resolved(document, options)
        if known.defaults:
            given = {keyword: value for keyword, value in options.items() if value is not None}
            options = known.defaults(document, chosen, given) | given
        with undo_step(document, "Make analysis"):
            analysis = Analysis.create(document, Kind=known.name, Members=chosen)
            suffix = "" if known.name.endswith(("check", "curve")) else " analysis"
            analysis.Label = known.name.capitalize() + suffix
            for option in known.options:
                option.property.add_to(analysis)
                option.property.write(
                    analysis, option.checked(options.get(option.keyword, option.default))
                )
            choose_combinations(analysis, options.get("combinations"))
            refresh(analysis)
        return analysis


def _with_shells_resolved(kind: str, options: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    """Naming shell members is enough to choose the shell model."""
    given, model = options.get("shell_members"), options.get("model")
    if given is None and str(model).strip().lower() != SHELLS:
        return options, []
    if kind not in SHELL_KINDS:
        raise InputError(
            f"{kind} has no shell model; {listed(SHELL_KINDS)} have. Run one of those, or leave "
            "the members as beams."
        )
    if MODEL.checked(model or SHELLS) != SHELLS:
        raise InputError('it has shell_members, but its model is "beam". Give model="shell".')
    return options | {"model": SHELLS}, [] if given is None else chosen_members(given)[1]


def toolbar_options(kind: str, document: Any) -> dict[str, Any]:
    """Where an analysis from the toolbar differs from one of a macro."""
    known = KINDS[kind]
    options: dict[str, Any] = {"shear_strain": True} if SHEAR_STRAIN in known.options else {}
    states = {obj.LimitState for obj in Combination.all_in(document)}
    if known.usual_combinations and states:
        is_usual = known.usual_combinations in states
        options["combinations"] = known.usual_combinations if is_usual else ALL
    return options


def choose_combinations(analysis: Any, given: Any) -> None:
    """None, "all", a limit state, or one or several objects, names, texts or dicts."""
    document, texts = analysis.Document, []
    if not (given is None or (isinstance(given, str) and given in (ALL, *LIMIT_STATES))):
        items = list(given) if isinstance(given, list | tuple) else [given]
        names, given = [obj.Label for obj in Combination.all_in(document)], []
        for item in items:
            if isinstance(item, str | Mapping) and item not in names:
                texts.append(_combination_text(item, names, case_names(document)))
            else:
                given.append(item)
    if texts and not given:
        Analysis.write(analysis, Solves=LISTED, Combinations=[])
    else:
        Analysis.choose_combinations(analysis, given)
    Analysis.write(analysis, CombinationTexts=texts)


def _combination_text(given: Any, names: list[str], cases: list[str]) -> str:
    text = str(COMBINATION.checked(given))
    factors = parse_factors(text, cases)
    if not factors or not factors.keys() <= set(cases):
        raise InputError(
            f'{text!r} is neither a combination nor a sum of load cases. Give "all", a limit '
            f"state, or a list of combinations ({', '.join(names) or 'none yet'}) or of texts with "
            f"the cases ({', '.join(cases) or 'none yet'})."
        )
    return text


def _with_combinations_resolved(document: Any, options: dict[str, Any]) -> dict[str, Any]:
    """An option that takes factors may be given the object or the name of a combination."""
    options, cases = dict(options), case_names(document)
    named = {obj.Label: obj for obj in Combination.all_in(document) if obj.Label not in cases}
    if options.get("combination") and options.get("combinations") is not None:
        raise InputError("it has both combination and combinations. Give one of them.")
    for key in ("combination", "mass_combination"):
        given = options.get(key)
        obj: Any = named.get(given) if isinstance(given, str) else given
        if Combination.holds(obj):
            Combination.require(obj, document)
            is_solved = key == "combination"
            options |= {key: "", "combinations": [obj]} if is_solved else {key: obj.Factors}
    return options


def run(analysis: Any) -> Any:
    """Solve, and return the result object, which takes the place of the previous one."""
    with (
        blamed_on(getattr(analysis, "Label", "Analysis")),
        undo_step(Analysis.require(analysis).Document, "Run analysis"),
    ):
        job = prepare(analysis)
        with hint_in_units():
            solution = compute(job.solve)
        if Result.of_analysis(analysis):
            checkpoint()  # the steps of a cancelled run do not replace a result
        return store(analysis, job.present(solution))


def prepare(analysis: Any) -> Job[Answer]:
    kind = KINDS[one_of(analysis.Kind, KINDS, "the kind")]
    model = Analysis.inputs(analysis)
    refresh_all([*model.objects, analysis])
    give_sections(model.members)
    options = {
        option.keyword: option.checked(option.ensured_on(analysis).read(analysis))
        for option in kind.options
    }
    if analysis.Solves != ONE:
        options["combinations"] = analysis.CombinationTexts if analysis.Solves == LISTED else []
    job = kind.prepare(model, options)
    names = {member.Label: member.Name for member in model.members}
    return Job(job.solve, lambda found: combine(kind, job.present(found), names))


def store(analysis: Any, answer: Answer) -> Any:
    kind, result = KINDS[analysis.Kind], Result.of_analysis(analysis)
    if result is None:
        result = Result.create(analysis.Document, Analysis=analysis, Scale=1.0)
        result.Label = f"{kind.name.capitalize()} result"
    for output in kind.outputs:
        if output.name in answer.values:
            output.add_to(result)
            output.write(result, answer.values[output.name])
        elif output.name in result.PropertiesList:
            result.removeProperty(output.name)
    Result.write(result, Record=encode(answer.records))
    warnings = answer.wording.warnings + model_warnings(analysis)
    Result.publish(result, replace(answer.wording, warnings=warnings))
    Result.show_worst(result)
    Result.seal(result)
    refresh(result)
    for user in result.InList:
        if user != result.getParentGroup():
            user.touch()  # so that expressions follow at the next recompute
    return result


def model_warnings(analysis: Any) -> list[str]:
    model = Analysis.inputs(analysis)
    inputs = [*model.objects, analysis]
    # How a laminate bends as a strip says nothing about it as a wall.
    own = {member.Section.Name for member in model.members if member.Section}
    objects = [obj for obj in inputs if obj.Name in own or not is_laminate(obj)]
    shells = (analysis.ShellMembers or model.members) if Analysis.has_shells(analysis) else []
    settled = settled_by_shells(model.members, shells)
    labels: dict[str, list[str]] = {}
    for obj in objects:
        for text in obj.Warnings:
            if (obj, text) not in settled:
                labels.setdefault(text, []).append(obj.Label)
    warnings = [f"{listed(names)}: {text}" for text, names in labels.items()]
    warnings += detail_warnings(model.members, shells)
    if Assembly.of(analysis.Document):
        warnings += mass_warnings(members_with_mass(analysis))
    return [*warnings, *source_warnings(inputs)]
