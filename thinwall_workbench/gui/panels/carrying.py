"""The rows of the account's panel that carry solids as mass."""

from collections.abc import Callable
from typing import Any

from thinwall_solvers.errors import InputError
from thinwall_solvers.findings import listed

from ... import units
from ...api.assembly import carry_left_out, release_solids
from ...objects.account import COPY, Entry
from ...objects.carried import CarriedMass
from ...units import DENSITY, show
from ..qt import tr
from .panel import Panel


class Carrying:
    """Its density is that of the selected solids, or else of all the rest. While those are not
    carried, what is typed waits for them."""

    def __init__(self, panel: Panel, chosen: Callable[[], list[Entry]]) -> None:
        self.document, self.chosen = panel.document, chosen
        self.waiting: float | None = None
        field = panel.words("CarriedDensity", self._density_text, self._set_density)
        field.setToolTip(tr("Of the selected, or else of the rest. Zero if they stand alone."))
        caption = panel.row("", field)
        panel.watchers.append(lambda: self._explain(caption, field))
        panel.wide_row(
            panel.check(
                "CarryAll",
                tr("Carry all the rest as mass"),
                lambda: bool(CarriedMass.of_all(self.document)),
                self._carry_all,
            )
        )

    def carry_chosen(self) -> None:
        if self._solids():
            if len(self._densities()) < 2:
                self._carry(self._solids(), self._density())
        elif members := [own.label for own in self.chosen() if own.member]:
            verb = "is a member, and weighs" if len(members) == 1 else "are members, and weigh"
            raise InputError(f"{listed(members)} {verb} already. Only what is left out is carried.")
        elif self.chosen():
            raise InputError("a copy has no mass. Select the solid that it lies in.")
        else:
            raise InputError("select the solids to carry first, in the list or in the 3D view.")

    def _carry_all(self, on: bool) -> None:
        if on:
            self._carry([], self.waiting)
        else:
            release_solids(self.document, set())

    def _carry(self, entries: list[Entry], density: float | None) -> None:
        picks = [(source.obj, source.element) for own in entries for source in own.sources]
        carry_left_out(picks or None, density=density)
        self.waiting = None  # or the steel that is carried next would get that of the glass

    def _solids(self) -> list[Entry]:
        return [own for own in self.chosen() if own.leftover and own.kind != COPY]

    def _densities(self) -> set[float | None]:
        """Those in force for what the field is about; none, unless all of that is carried."""
        carriers = {own.carrier for own in self._solids()} or {CarriedMass.of_all(self.document)}
        return set(map(CarriedMass.density, carriers)) if all(carriers) else set()

    def _density(self) -> float | None:
        first, *others = self._densities() or [self.waiting]
        return None if others else first

    def _density_text(self) -> str:
        return "" if (density := self._density()) is None else show(density, DENSITY)

    def _set_density(self, text: str) -> None:
        unit = units.shown_unit(0, DENSITY)
        density = units.read(text, DENSITY, "the density", unit) if text.strip() else None
        if self._densities():
            self._carry(self._solids(), density)
        else:
            self.waiting = density

    def _explain(self, caption: Any, field: Any) -> None:
        count = len(self._densities())
        in_force = tr("Density of selected") if self._solids() else tr("Density of the rest")
        caption.setText(in_force if count else tr("Carry with density"))
        field.setPlaceholderText(tr("varies") if count > 1 else tr("own, or the members'"))
