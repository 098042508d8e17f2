"""The panel of an analysis. OK runs it."""

from functools import partial
from html import escape
from typing import Any

from ...analyses import KINDS, path, second_order
from ...analyses.options import SHELL_MEMBERS, Option
from ...api.results import choose_combinations
from ...objects.analysis import Analysis
from ...objects.cases import Combination
from ...objects.layup import is_laminate
from ...objects.member import Member
from ...objects.section import Section
from ...units import NUMBER, Dimension
from .. import places
from ..qt import tr
from ..running import run_and_show
from .panel import Panel, table
from .rows import chosen_member_rows

MOST_ROWS = 12
IMPERFECTIONS = *path.IMPERFECTIONS, *second_order.IMPERFECTIONS
SOLVES = {
    "all": tr("all"),
    "ultimate": tr("ultimate"),
    "serviceability": tr("serviceability"),
    "chosen": tr("those ticked"),
    "one": tr("one, typed"),
}


def _describe(obj: Any) -> str:
    return ": ".join(dict.fromkeys([obj.Label, obj.Factors]))


class AnalysisPanel(Panel):
    def build(self) -> None:
        options = list(filter(self._matters, KINDS[self.obj.Kind].options))
        is_long = len(options) > MOST_ROWS
        folded = [own for own in options if is_long and own in IMPERFECTIONS]
        for option in options:
            if option.keyword == "combination":
                self._combination_rows(option)
            elif option == SHELL_MEMBERS:
                self._shell_rows()
            elif option not in folded:
                self._option_row(option)
        if folded:
            is_used = any(own.ensured_on(self.obj).read(self.obj) != own.default for own in folded)
            with self.fold(tr("Imperfections"), is_used):
                for option in folded:
                    self._option_row(option)
        if not hasattr(self.obj, "Section"):
            if len(Member.all_in(self.document)) > 1 or not Analysis.members(self.obj):
                chosen_member_rows(self)
            self.text(self._contents)
        self.text(lambda: "OK runs the analysis.")

    def _matters(self, option: Option) -> bool:
        return option.keyword != "theory" or any(map(is_laminate, Section.all_in(self.document)))

    def _combination_rows(self, option: Option) -> None:
        obj, known = self.obj, option.ensured_on(self.obj)
        listed = partial(Combination.all_in, self.document)

        def counts() -> bool:
            """One that has no effect shows only until it is cleared."""
            return bool(getattr(obj, "Preload", True) or obj.Combination or obj.Solves != "one")

        if listed() or obj.Solves != "one":
            states = list(SOLVES)
            menu = self.menu(
                "Solves",
                list(SOLVES.values()),
                lambda: states.index(obj.Solves),
                lambda k: self._choose(states[k]),
            )
            self.row(tr("Combinations"), menu, when=counts)
            choose = partial(Analysis.choose_combinations, obj)
            box = self.ticks(
                "Combinations", listed, partial(Analysis.combinations, obj), choose, _describe
            )
            self.wide_row(box, when=lambda: obj.Solves == "chosen")
            self.text(lambda: "<br>".join(map(escape, obj.CombinationTexts)))
        text = self.words(
            known.name, lambda: obj.Combination, lambda text: known.write(obj, option.checked(text))
        )
        text.setPlaceholderText("such as 1.35 G + 1.5 Q")
        self.row(tr("Combination"), text, when=lambda: obj.Solves == "one" and counts())

    def _shell_rows(self) -> None:
        obj = self.obj
        SHELL_MEMBERS.ensured_on(obj)
        among = partial(Analysis.members, obj)

        def get() -> list[Any]:
            return obj.ShellMembers if obj.HasChosenShells else among()

        def put(members: list[Any]) -> None:
            is_all = set(members) == set(among())
            obj.ShellMembers = [] if is_all else members
            obj.HasChosenShells = not is_all

        def has_choice() -> bool:
            return Analysis.has_shells(obj) and (len(among()) > 1 or obj.HasChosenShells)

        def take_selection() -> None:
            put(places.members_at(places.required_places()))

        take = self.button("TakeShells", tr("Take the selection as shells"), take_selection)
        self.wide_row(self.ticks("ShellMembers", among, get, put), when=has_choice)
        self.wide_row(take, when=has_choice)

    def write(self, **values: Any) -> None:
        if values.get("Preload") is False:
            self._choose("one")
            values["Combination"] = ""
        super().write(**values)

    def _choose(self, state: str) -> None:
        chosen = Analysis.combinations(self.obj) or Combination.all_in(self.document)
        choose_combinations(self.obj, {"one": None, "chosen": chosen}.get(state, state))
        if state != "one":
            self.obj.Combination = ""

    def _option_row(self, option: Option) -> None:
        known = option.ensured_on(self.obj)
        get = partial(known.read, self.obj)

        def put(value: Any) -> None:
            known.write(self.obj, option.checked(value))

        if option.target:
            self.row(known.doc, self.link(known.name, option.target))
        elif known.kind == "Bool":
            self.wide_row(self.flag(known.name, known.doc))
        elif isinstance(known.kind, tuple):
            self.row(known.doc, self.choice(known.name))
        elif known.kind == "String":
            self.row(known.doc, self.words(known.name, get, put))
        elif isinstance(dimension := known.kind, Dimension):
            self.row(known.doc, self.number(known.name, lambda: dimension, get, put))
        else:
            self.row(
                known.doc,
                self.number(
                    known.name, lambda: NUMBER, get, lambda x: put(int(x) if x.is_integer() else x)
                ),
            )

    def _contents(self) -> str:
        model = Analysis.inputs(self.obj)
        counts = {
            "Supports": model.supports,
            "Loads": model.all_loads,
            "Combinations": model.combinations,
        }
        return table([(name, str(len(items))) for name, items in counts.items() if items])

    def finish(self) -> None:
        run_and_show([self.obj])
