"""The user's word on which solids are members."""

from collections.abc import Collection, Mapping
from typing import Any

from thinwall_solvers.errors import InputError, blamed_on

from ..geometry import survey
from ..geometry.bundles import bundled
from ..objects.assembly import Assembly
from ..objects.base import refresh
from ..objects.broken import dead_members, is_dead
from ..objects.material import Material
from ..objects.member import Member
from ..objects.orphans import clear_orphans
from ..objects.section import Section
from ..objects.solid_notes import Key, Notes, key_of, key_of_source
from ..objects.solid_sections import replace_source
from .assembly import assembly_of, record_solids, solids_meant
from .members import _Maker
from .steps import references, undo_step

# What a member that is taken later has in common with the others.
_USUAL = {"JoinNearby": True, "JoinDistance": 0.0}


def take_solids(solids: Any, material: Any = None) -> list[Any]:
    """Members of solids that were left out or dropped, whatever the reason was.

    Each is an object or (object, "Solid2"). Of a fused solid, all runs are taken that have none.
    """
    with blamed_on("Members"):
        picks = references(solids)
        document = picks[0][0].Document
        if material is not None:
            Material.require(material, document)
        with undo_step(document, "Take solids"):
            assembly = assembly_of(document)
            keys, taken = solids_meant(assembly, picks), Assembly.members_by_solid(assembly)
            known = [member for key in keys for member in taken.get(key, ()) if not member.Run]
            if len(known) == len(keys):  # a macro may take what is now read without being told
                return list(dict.fromkeys(known))
            return take(assembly, dict.fromkeys(keys, ()), material)


def take(assembly: Any, runs: Mapping[Key, Collection[int]], material: Any = None) -> list[Any]:
    """These runs of each solid, or all if none is given."""
    document, notes = assembly.Document, Notes.decode(assembly.Notes)
    solids, taken = Assembly.solids(assembly), Assembly.members_by_solid(assembly)
    bars = {notes.get(key).bar for key in runs} - {""}
    keys = [key for key in solids if key in runs or notes.get(key).bar in bars]
    like = next((own for own in Member.all_in(document) if own.SectionOfSolid), None)
    values = {name: Member.read(like, name) if like else own for name, own in _USUAL.items()}
    maker, made = _Maker(document, lambda obj: None, material, values), []
    for source in bundled([solids[key].source for key in keys]):
        key = key_of_source(source)
        known = {member.Run for member in taken.get(key, ())}
        for candidate in () if 0 in known else survey.forced(source):
            if candidate.run not in known and candidate.run in (runs.get(key) or [candidate.run]):
                made.append(maker.member(candidate))
    if not made:
        label = solids[keys[0]].source.label
        raise InputError(f"{label} has its members already. Choose a solid that was left out.")
    Member.gather(made)
    record_solids(document, survey.Survey())
    return made


def drop_solids(solids: Any) -> None:
    """Leave these solids out, also when members are made again: as members, and as connections.

    Each is an object, (object, "Solid2"), or a member, which may be one run of a fused solid.
    Members are deleted, with what is attached to them alone.
    """
    with blamed_on("Members"):
        picks = references(solids)
        document = picks[0][0].Document
        members = [obj for obj, _ in picks if Member.holds(obj)]
        with undo_step(document, "Drop solids"):
            assembly = assembly_of(document)
            keys = solids_meant(assembly, [own for own in picks if own[0] not in members])
            taken = Assembly.members_by_solid(assembly)
            members += [member for key in keys for member in taken.get(key, ())]
            drop(assembly, list(dict.fromkeys(members)), [key for key in keys if key not in taken])


def drop(assembly: Any, members: list[Any], others: list[Key]) -> None:
    document = assembly.Document
    record_solids(document, survey.Survey())  # the solids of members that were made one by one
    solids, notes = Assembly.solids(assembly), Notes.decode(assembly.Notes)
    for member in (own for own in members if not is_dead(own)):
        keys = [key for own in Member.solids_of(member) if (key := key_of(*own)) in solids]
        if not keys:
            raise InputError(f"{member.Label} was not read from a solid. Delete it instead.")
        for key in keys:
            notes.get(key).drop(solids[key].source, member.Run)
            notes.get(key).bar = " ".join(keys[0]) if len(keys) > 1 else ""
    for key in others:
        note = notes.get(key)
        note.dropped = note.dropped or [0]
    _remove(members)
    Assembly.write(assembly, Notes=notes.encode())
    refresh(assembly)


def remove_dead_members(document: Any) -> None:
    """Those whose solid or line is gone, with what is attached to them alone."""
    with undo_step(document, "Remove members"):
        _remove(dead_members(document))


def _remove(members: list[Any]) -> None:
    """And the sections that were read from solids for them alone. Shared ones get another solid."""
    if not members:
        return
    document = members[0].Document
    assembly = Assembly.of(document)
    holders = set(assembly.Sources if assembly else ())
    sections = {own for member in members for own in (member.Section, member.EndSection)}
    lost = {member.Section for member in members if member.SectionOfSolid and not member.Axis}
    for member in members:
        document.removeObject(member.Name)
    clear_orphans(document)
    for section in filter(Section.holds, sections):
        is_used = any(not hasattr(user, "Group") for user in section.InList)
        if not is_used and (section in lost or any(own in holders for own, _ in section.Source)):
            document.removeObject(section.Name)
        elif "Invalid" in section.State or (section in lost and not section.Source):
            replace_source(section)
