"""The report's chapter on the solids of the model: what became of each, and what is carried."""

from collections.abc import Iterator
from typing import Any

from ..display.tables import Number, Table
from ..objects.account import CONNECTION, COPY, LEFT_OUT, MEMBER, Ledger
from ..objects.assembly import Assembly
from ..objects.carried import CarriedMass
from ..units import MASS, VOLUME
from . import page
from .columns import table_of
from .scope import Scope

# The smaller solids of a larger model are only counted.
MOST_ROWS = 200


def chapter(scope: Scope) -> Iterator[str]:
    members = scope.inputs.members
    ledger = Ledger.of(Assembly.of(members[0].Document) if members else None)
    if any(own.member in scope.members for own in ledger.entries):
        yield from map(page.table, (_shares(ledger), _solids(ledger), _carried(scope)))


def _shares(ledger: Ledger) -> Table:
    names = {MEMBER: "Members", CONNECTION: "Connections", LEFT_OUT: "Left out"}
    rows = [
        {"Became": name, "Count": Number(sum(own.kind == kind for own in ledger.entries))}
        | _size(ledger, ledger.share(kind) * ledger.volume)
        for kind, name in names.items()
    ]
    note = (
        f"Of this volume, {ledger.carried:.1%} is carried as mass, and {ledger.missing:.1%} has no "
        f"mass in the model; {ledger.missing_from_members:.1%} is what A·L misses of the members' "
        f"solids. {ledger.twice:.1%} is counted twice, where members overlap or are fuller than "
        "their solids."
    )
    return table_of("The visible solids", rows, note)


def _solids(ledger: Ledger) -> Table:
    entries = [own for own in ledger.entries if own.kind != MEMBER or own.reason]
    entries.sort(key=lambda own: (own.kind == COPY, -own.volume))
    rows = [
        {"Solid": own.label, "Class": own.kind}
        | _size(ledger, own.volume)
        | ({"Share (%)": ""} if own.kind == COPY else {})
        | {"Why": own.reason, "Carried by": own.carrier.Label if own.carrier else ""}
        for own in entries[:MOST_ROWS]
    ]
    note = f"{len(entries) - MOST_ROWS} smaller ones are not listed." * (len(entries) > MOST_ROWS)
    return table_of("Solids that are no members, or differ from theirs", rows, note)


def _carried(scope: Scope) -> Table:
    rows = [
        {
            "Name": obj.Label,
            "Solids": Number(len(obj.Solids)),
            "Density": CarriedMass.density_text(obj),
            "Mass": Number(CarriedMass.read(obj, "Mass"), MASS),
        }
        for obj in scope.inputs.carried
    ]
    return table_of("Solids carried as mass", rows)


def _size(ledger: Ledger, volume: float) -> dict[str, Any]:
    share = round(100 * ledger.share_of([volume]), 2)
    return {"Volume": Number(volume, VOLUME), "Share (%)": Number(share)}
