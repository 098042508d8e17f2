"""A steel table of separate bars, and what the tests of its account share."""

import FreeCAD as App
import Part

import thinwall_workbench as tw
from cad import feature

G, STEEL = 9806.65, 7850e-12
LEG, RAIL, CROSS, TOP = 40 * 40 * 700, 40 * 40 * 1200, 40 * 40 * 520, 1200 * 600 * 20
FRAME = 4 * LEG + 2 * RAIL + 2 * CROSS


def box(size, at=(0, 0, 0), name="Bar"):
    return feature(Part.makeBox(*size, App.Vector(*at)), name)


def table_shapes(lengths=(700,) * 4):
    corners = [(x, y) for x in (0, 1160) for y in (0, 560)]
    bars = [((40, 40, h), (*at, 700 - h)) for h, at in zip(lengths, corners, strict=True)]
    bars += [((1200, 40, 40), (0, y, 700)) for y in (0, 560)]
    bars += [((40, 520, 40), (x, 40, 700)) for x in (0, 1160)]
    return [Part.makeBox(*size, App.Vector(*at)) for size, at in bars]


def table(lengths=(700,) * 4):
    return [feature(shape, "Bar") for shape in table_shapes(lengths)]


def top():
    return box((1200, 600, 20), (0, 0, 740), "Top")


def members():
    return tw.make_members(material=tw.make_material("S355"))


def rows():
    account = tw.show_account()
    return dict(
        zip(account.Solids, zip(account.Classes, account.Reasons, strict=True), strict=True)
    )


def weigh(gravity=(0, 0, -1)):
    tw.make_self_weight(gravity=gravity)
    return tw.run(tw.make_analysis("static"))


def total(result, supports, key="Fz"):
    return sum(tw.reaction(result, own)[key] for own in supports)


def about_mass(result):
    return [text for text in result.Warnings if "of the mass" in text]


def reopened(doc, folder):
    doc.saveAs(path := str(folder / "model.FCStd"))
    App.closeDocument(doc.Name)
    return App.openDocument(path)
