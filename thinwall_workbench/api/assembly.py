"""The account of a model's solids, and the mass of those that are no members."""

from collections.abc import Iterable
from typing import Any

from thinwall_solvers.errors import InputError, blamed_on

from .. import units
from ..geometry.links import shape_path, split
from ..geometry.sight import Sight
from ..geometry.survey import Survey, survey
from ..geometry.visible import contents
from ..objects.account import Account
from ..objects.assembly import USUAL_GAP, Assembly
from ..objects.base import refresh
from ..objects.carried import GIVEN, OF_MATERIAL, OWN, CarriedMass
from ..objects.material import Material
from ..objects.member import Member
from ..objects.solid_notes import Key, Notes, key_of, key_of_source
from ..units import Value
from .steps import active_document, make, references, relabel, undo_step


def record_solids(
    document: Any, found: Survey, gap: float | None = None, unmade: Iterable[tuple[str, str]] = ()
) -> bool:
    """Add them to the document's assembly, which is made if there is none. Says if any is new."""
    assembly = Assembly.of(document) or Assembly.create(document, Gap=USUAL_GAP)
    known = {key for key, note in Notes.decode(assembly.Notes).notes.items() if note.is_read}
    taken, has_new_gap = Assembly.members_by_solid(assembly), gap not in (None, assembly.Gap.Value)
    holders = [
        member.Axis[0]
        for member in Member.all_in(document)
        if member.SectionOfSolid and member.Axis
    ]
    sources = dict.fromkeys([*assembly.Sources, *found.objects, *holders])
    # One that a later shape has used up lives on in that.
    wanted = {*found.objects, *(document.getObject(name) for name, _ in taken)}
    kept = [obj for obj in sources if obj in wanted or not _is_used_up(obj, found.objects)]
    Assembly.write(assembly, Sources=kept, **({} if gap is None else {"Gap": gap}))
    refresh(assembly)
    notes = Notes.decode(assembly.Notes)
    reasons = dict([*found.skipped, *unmade])
    for key, solid in Assembly.solids(assembly).items():
        if key not in taken and not (note := notes.get(key)).dropped:
            note.reason = reasons.get(solid.source.label, note.reason)
    for own in found.left_out:
        for source in own.source.solids:
            note = notes.get(key_of_source(source))
            note.reason, note.is_copy = own.reason, own.is_copy
    for key in taken.keys() & Assembly.solids(assembly).keys():
        notes.get(key).was_member = True
        notes.get(key).dropped = sorted(
            {*notes.get(key).dropped} - {0, *(m.Run for m in taken[key])}
        )
    Assembly.write(assembly, Notes=notes.encode())
    return has_new_gap or any(
        note.is_read and key not in known for key, note in notes.notes.items()
    )


def _is_used_up(obj: Any, shapes: list[Any]) -> bool:
    return any(Sight().uses_up(user, obj) for user in obj.InList) and not set(shapes).isdisjoint(
        obj.InListRecursive
    )


def dropped_in(document: Any) -> set[tuple[str, str, int]]:
    """The key and the run of each solid that the user has dropped."""
    if not (assembly := Assembly.of(document)):
        return set()
    refresh(assembly)
    return set(Notes.decode(assembly.Notes).all_dropped())


def assembly_of(document: Any) -> Any:
    """Up to date. Where members were made one by one, the visible solids are read now."""
    if not Assembly.of(document):
        found = survey([(obj, "") for obj in document.Objects], False, take_edges=False)
        if not found.objects:
            raise InputError("the document shows no solids. Draw or import a model first.")
        record_solids(document, found)
    refresh(assembly := Assembly.of(document))
    return assembly


def show_account() -> Any:
    """The object that says, and shows in color, what became of each solid of the active document.

    Its rows are `zip(account.Solids, account.Classes, account.Volumes, account.Reasons)`.
    """
    document = active_document()
    with blamed_on("Account"), undo_step(document, "Show account"):
        assembly_of(document)
        return next(iter(Account.all_in(document)), None) or make(Account, document)


def carry_left_out(solids: Any = None, material: Any = None, density: Value = None) -> Any:
    """Let the members carry these solids as mass, or else all that are no members.

    They have the `density`, or that of the `material`. With neither, each has that of its own
    material, or else that of the members. A density of zero says that they stand on their own.
    """
    with blamed_on("Carried mass"):
        picks = [] if solids is None else references(solids)
        document = picks[0][0].Document if picks else active_document()
        if material is not None and density is not None:
            raise InputError("it has both a material and a density. Give one of them.")
        values: dict[str, Any] = {"DensityOf": OWN, "CarriesAll": not picks}
        if material is not None:
            values |= {"DensityOf": OF_MATERIAL, "Material": Material.require(material, document)}
        if density is not None:
            values |= {"DensityOf": GIVEN, "Density": units.read(density, units.DENSITY, "density")}
        with undo_step(document, "Carry as mass"):
            assembly = assembly_of(document)
            keys = _carriable(assembly, picks)
            obj = CarriedMass.create(document, Assembly=assembly, **values)
            CarriedMass.choose(obj, keys)
            refresh(obj)
            # Only now that nothing can fail, since a headless document has no undo.
            release_solids(document, keys, but=obj)
            return relabel(obj, "Carried solids")


def release_solids(document: Any, keys: set[Key], but: Any = None) -> None:
    """Take them from the objects that carry them. With no keys, remove that which carries all."""
    for obj in CarriedMass.all_in(document):
        own = CarriedMass.chosen(obj)
        if obj == but or not (own & keys or (obj.CarriesAll and not keys)):
            continue
        if own - keys:
            CarriedMass.choose(obj, own - keys)
            refresh(obj)
        else:
            document.removeObject(obj.Name)


def _carriable(assembly: Any, picks: list[tuple[Any, str]]) -> set[Key]:
    left = {key_of_source(own.source) for own in Assembly.all_leftovers(assembly)}
    found = set()
    for pick in picks:
        if not (keys := left.intersection(solids_meant(assembly, [pick]))):
            raise InputError(f"{pick[0].Label} is a member, and weighs already. Choose the rest.")
        found |= keys
    return found


def solids_meant(assembly: Any, picks: Iterable[tuple[Any, str]]) -> list[Key]:
    """An object stands for all of its solids, and a group for those in it. What has not been read
    yet is added to the assembly."""
    found: list[Key] = []
    for obj, element in picks:
        if not _solids_in(assembly, obj, element):
            record_solids(obj.Document, survey([(obj, element)], True, take_edges=False))
        if not (keys := _solids_in(assembly, obj, element)):
            raise InputError(f"{obj.Label} has no such solid. Choose one of the model's solids.")
        found += keys
    return list(dict.fromkeys(found))


def _solids_in(assembly: Any, obj: Any, element: str) -> list[Key]:
    solids = Assembly.solids(assembly)
    if split(element)[1].startswith(("Solid", "Shell")):
        return [key for key in [key_of(obj, element)] if key in solids]
    names, path = {own.Name for own in (obj, *contents(obj))}, shape_path(obj, element)
    return [key for key in solids if key[0] in names and key[1].startswith(path)]
