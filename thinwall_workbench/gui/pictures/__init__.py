"""What each kind of object adds to the 3D view: Coin nodes and labels, in global coordinates."""

from collections.abc import Callable, Iterable
from typing import Any

from . import account, joints, load, member, result, section, stiffener, support

PICTURES: dict[str, Callable[..., Iterable[Any]]] = {
    "Section": section.draw,
    "Diagram": section.draw_diagram,
    "Member": member.draw,
    "Support": support.draw,
    "Load": load.draw,
    "SelfWeight": load.draw_self_weight,
    "AreaLoad": load.draw_area_load,
    "Settlement": load.draw_settlement,
    "Hinge": support.draw_hinge,
    "Stiffener": stiffener.draw,
    "Mass": support.draw_mass,
    "Joints": joints.draw,
    "Account": account.draw,
    "Result": result.draw,
}
