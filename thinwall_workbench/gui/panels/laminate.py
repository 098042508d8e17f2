"""The lay-up editor: the stack is drawn as its code is typed."""

from contextlib import suppress
from typing import Any

from thinwall_solvers.errors import ThinWallError
from thinwall_solvers.laminate.stacking import parse_stacking

from ...figures.stack import draw_stack
from ...objects.layup import laminate_of
from ...objects.material import Material
from ...units import BIMOMENT, FORCE, LENGTH, MOMENT, read, show
from ..qt import tr
from .panel import Panel, table

MAX_NAMES = 6


def laminate_rows(panel: Panel) -> None:
    obj, materials = panel.obj, Material.all_in(panel.document)

    def take_code(code: str) -> None:
        obj.Stacking = code
        known = dict(zip(obj.PlyNames, obj.Plies, strict=False))
        names = list(dict.fromkeys(name for _, name in parse_stacking(code)))
        obj.PlyNames = names
        obj.Plies = [known.get(name, (obj.Plies or materials)[0]) for name in names]

    def take_thickness(text: str) -> None:
        obj.PlyThickness = [read(word, LENGTH, "thickness") for word in text.split(";")]
        obj.NamedThickness = {}

    def thicknesses() -> str:
        values = obj.PlyThickness
        with suppress(ThinWallError):
            values = laminate_of(obj).thicknesses if obj.NamedThickness else values
        return "; ".join(show(t, LENGTH, 7) for t in values)

    def draw(axes: Any) -> None:
        try:
            draw_stack(axes, laminate_of(obj))
        except ThinWallError:  # which the panel's message tells
            axes.set_axis_off()

    code = panel.words("Stacking", lambda: obj.Stacking, take_code)
    code.textEdited.connect(lambda text: panel.apply(lambda: take_code(text)))
    panel.row(tr("Stack"), code)
    for k in range(MAX_NAMES):
        _material_row(panel, k, materials)
    field = panel.words("PlyThickness", thicknesses, take_thickness)
    field.setToolTip(tr("One value, or one for each ply with semicolons between"))
    panel.row(tr("Ply thickness"), field)
    panel.row(tr("Width"), panel.quantity("LaminateWidth"), when=lambda: not obj.Source)
    panel.row(tr("Reduction"), panel.choice("Reduction"))
    panel.messages()
    panel.figure(draw, height=200)
    stiffnesses = ("A11", FORCE), ("B11", MOMENT), ("D11", BIMOMENT), ("A55", FORCE)
    panel.text(
        lambda: table([(name, show(getattr(obj, name), unit)) for name, unit in stiffnesses])
    )


def _material_row(panel: Panel, k: int, materials: list[Any]) -> None:
    obj = panel.obj

    def take(index: int) -> None:
        obj.Plies = [materials[index] if j == k else ply for j, ply in enumerate(obj.Plies)]

    box = panel.menu(
        f"Ply{k + 1}",
        [m.Label for m in materials],
        lambda: materials.index(obj.Plies[k]) if k < len(obj.Plies) else -1,
        take,
    )
    caption = panel.row("", box, when=lambda: k < len(obj.Plies))
    panel.watchers.append(lambda: caption.setText(f"Ply {''.join(obj.PlyNames[k : k + 1])}"))
