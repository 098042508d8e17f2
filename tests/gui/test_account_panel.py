import FreeCAD as App
import FreeCADGui as Gui
import pytest
from PySide import QtCore, QtGui

from cad import open_model
from tables import box, table, top
from thinwall_workbench.gui.pictures.account import COLORS
from user import (
    choose,
    click,
    double_click,
    field,
    named,
    panel_fits,
    press,
    screenshot,
    select,
    settle,
    type_in,
    window,
)


def read_model():
    select()
    click("Members from the model")


def groups():
    tree = field("Solids")
    return [tree.topLevelItem(k).text(0) for k in range(tree.topLevelItemCount())]


def pick_rows(*labels):
    tree = field("Solids")
    tree.clearSelection()
    for label in labels:
        [row] = tree.findItems(label, QtCore.Qt.MatchExactly | QtCore.Qt.MatchRecursive)
        row.setSelected(True)
    settle()


def push(name):
    field(name).click()
    settle()


def hue_at(picture, point):
    view = Gui.ActiveDocument.ActiveView
    widget = window().findChild(QtGui.QMdiArea).activeSubWindow().widget()
    to_screen = getattr(view, "getPointOnViewport", None) or view.getPointOnScreen
    x, y = to_screen(App.Vector(*point))
    return picture.pixelColor(widget.mapToGlobal(QtCore.QPoint(x, widget.height() - y))).hueF()


def test_solids_are_colored_picked_and_corrected(doc, mouse):
    bars, plate = table(), top()
    box((40, 40, 70), (500, 0, 630), "Stub")
    color = plate.ViewObject.ShapeColor
    read_model()
    assert groups() == ["Members (8)", "Left out (2)"]
    picture = screenshot("account")
    assert panel_fits()
    for point, kind in (((600, 300, 760), "left out"), ((1180, 0, 200), "member")):
        hue = QtGui.QColor.fromRgbF(*COLORS[kind]).hueF()
        assert hue_at(picture, point) == pytest.approx(hue, abs=0.02)
    mouse.click_in_3d((600, 300, 760))
    settle()
    assert [row.text(0) for row in field("Solids").selectedItems()] == ["Top"]
    type_in("CarriedDensity", "500")
    push("Carry")
    assert named("CarriedMass")[0].Mass.getValueAs("kg").Value == pytest.approx(7.2)
    pick_rows("Stub")
    assert Gui.Selection.getSelection() == [doc.Stub]
    push("Take")
    pick_rows(bars[7].Label)
    push("Drop")
    assert groups() == ["Members (8)", "Carried (1)", "Left out (1)"]
    field("CarryAll").click()
    assert named("Account")[0].MissingShare == 0
    push("SupportFeet")
    assert field("Feet").text() == "Feet pinned: 4."
    screenshot("account-corrected")
    press("Ok")
    assert (doc.UndoCount, named("Account")[0].Visibility) == (1, False)
    assert plate.ViewObject.ShapeColor == color
    double_click(named("CarriedMass")[0])
    assert "7.2 kg" in field("Summary").text()
    press("Cancel")
    read_model()  # with nothing new
    pick_rows(bars[7].Label)
    push("Take")
    assert len(named("Member")) == 9
    press("Cancel")
    assert len(named("Member")) == 8


def test_loose_part_is_found_joined_and_pinned(doc):
    table()
    box((40, 40, 300), (600, 0, 760), "Post")
    read_model()
    [joints] = named("Joints")
    push("Join")
    assert "two members" in field("Messages").text()
    push("NextPart")
    assert [own.Label for own in Gui.Selection.getSelection()] == ["Post"]
    camera = Gui.ActiveDocument.ActiveView.getCameraNode()
    assert 300 < camera.height.getValue() < 900
    for name, parts in (("Join", 1), ("Separate", 2), ("Pin", 1)):
        pick_rows("Post", "Bar004")
        push(name)
        assert joints.PartCount == parts
    assert named("Hinge")[0].Member.Label == "Post"
    choose("Down", "+z is down")
    push("SupportFeet")
    choose("Down", "-z is down")
    push("SupportFeet")
    assert len(named("Support")) == 1
    press("Ok")
    double_click(named("Assembly")[0])
    type_in("Gap", "3")
    press("Ok")
    assert named("Assembly")[0].Gap.Value == 3


def kilograms():
    return sum(own.Mass.getValueAs("kg").Value for own in named("CarriedMass"))


def test_density_field_shows_and_changes_the_density_in_force(doc):
    table(), top()
    box((100, 100, 100), (500, 200, 760), "Block")
    read_model()
    push("CarryAll")
    type_in("CarriedDensity", "500")
    assert kilograms() == pytest.approx(7.2 + 0.5)
    pick_rows("Block")
    type_in("CarriedDensity", "2000")
    push("Carry")
    assert kilograms() == pytest.approx(7.2 + 2)
    pick_rows("Bar")
    push("Carry")
    assert "Bar is a member" in field("Messages").text()
    press("Ok")
    read_model()
    assert field("CarriedDensity").text().startswith("500 ")
    pick_rows("Block")
    assert field("CarriedDensity").text().startswith("2000 ")
    press("Ok")


def test_dead_member_is_named_and_removed(doc):
    bars = table()
    read_model()
    press("Ok")
    doc.removeObject(bars[7].Name)
    read_model()
    screenshot("account-dead-member")
    assert "Bar007" in field("Broken").text()
    assert field("Counts").text().startswith("7 members")
    push("RemoveDead")
    assert len(named("Member")) == 7
    press("Ok")


def test_panel_opens_where_no_solid_is_a_member(doc):
    box((40, 40, 70), name="Stub")
    read_model()
    assert groups() == ["Left out (1)"]
    pick_rows("Stub")
    push("Take")
    assert groups() == ["Members (1)"]
    press("Ok")


@pytest.mark.parametrize("file", ["microscope_tslot_frame.FCStd", "table_fused_with_top.step"])
def test_panel_of_a_real_structure(file, quiet_opening, mouse):
    quiet_opening(lambda: open_model(f"structures/{file}"))
    read_model()
    push("SupportFeet")
    screenshot(f"account-{file.split('_')[0]}")
    [account] = named("Account")
    assert account.MemberShare + account.ConnectionShare + account.LeftOutShare == pytest.approx(1)
    assert named("Support")
    press("Ok")
