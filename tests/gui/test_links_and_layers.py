import FreeCAD as App
import FreeCADGui as Gui
import Part
import pytest
from PySide import QtCore, QtGui

import thinwall_workbench as tw
from cad import feature, line
from thinwall_workbench.objects.attached import Attached
from user import choose, click, dismiss_message, named, press, screenshot, select, window

V = App.Vector


def test_a_click_through_a_link_loads_the_face_that_was_clicked(doc, mouse):
    part = doc.addObject("App::Part", "Part")
    part.addObjects([feature(Part.makeBox(n, 150, 150, V(0, n, 0))) for n in (2000, 3000)])
    array = doc.addObject("App::Link", "Array")
    array.LinkedObject, array.ShowElement, array.ElementCount = part, False, 2
    array.PlacementList = [App.Placement(V(0, 0, z), App.Rotation()) for z in (1000, 2000)]
    part.Visibility = False
    doc.recompute()
    select()
    click("Members from the model")
    press("Ok")
    assert len(named("Member")) == 4
    screenshot("linked-array")
    Gui.Selection.clearSelection()
    mouse.click_in_3d((3000, 3040, 2110))
    click("Load")
    press("Ok")
    screenshot("linked-array-load")
    [(member, x, _)] = Attached.targets(named("Load")[0])
    assert tuple(member.Start + (member.End - member.Start) * (x / 3000)) == pytest.approx(
        (3000, 3075, 2075)
    )


def test_a_dialog_asks_for_the_section_of_each_layer(doc):
    layers = {
        "Columns": [((x, 0, 0), (x, 0, 120)) for x in (0, 200)],
        "IPE 100": [((0, 0, 120), (200, 0, 120))],
        "Grid": [((-20, 0, -10), (220, 0, -10))],
    }
    for name, lines in layers.items():
        group = doc.addObject("App::DocumentObjectGroup", "Layer")
        group.Label, group.Group = name, [line(*ends) for ends in lines]
    post = tw.make_standard_section("tube", d=60, t=3)

    def answer():
        dialog = window().findChild(QtGui.QDialog, "Layers")
        if dialog and dialog.isVisible():
            timer.stop()
            try:
                choose("Layer Columns", post.Label)
                screenshot("layer-dialog")
            finally:
                dialog.accept()

    timer = QtCore.QTimer(interval=20)
    timer.timeout.connect(answer)
    timer.start()
    select()
    click("Members from the model")
    screenshot("drawn-in-inches")
    assert "Scale it by 25.4" in dismiss_message()
    press("Ok")
    assert [own.Section == post for own in named("Member")] == [True, True, False]
    assert named("Member")[2].Section.Height.Value == pytest.approx(100)


def test_the_dialog_shows_the_section_of_a_layer_that_has_its_members(doc):
    for name, x in (("Columns", 0), ("Posts", 2000)):
        group = doc.addObject("App::DocumentObjectGroup", name)
        group.Group = [line((x, 0, 0), (x, 0, 3000))]
    post, shown = tw.make_standard_section("tube", d=60, t=3), []
    tw.make_members(section={"Columns": post})

    def answer():
        dialog = window().findChild(QtGui.QDialog, "Layers")
        if dialog and dialog.isVisible():
            timer.stop()
            boxes = dialog.findChildren(QtGui.QComboBox)
            shown.extend((box.currentText(), box.isEnabled()) for box in boxes)
            dialog.reject()

    timer = QtCore.QTimer(interval=20)
    timer.timeout.connect(answer)
    timer.start()
    select()
    click("Members from the model")
    assert shown == [(post.Label, False), ("Leave out", True)]
