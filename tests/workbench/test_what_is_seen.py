"""Members are read from what shows in the 3D view, also through links."""

import shutil
import zipfile

import FreeCAD as App
import Part
import pytest

import thinwall_workbench as tw
from cad import ROOT, feature, line, steel
from thinwall_workbench.geometry.links import resolved
from thinwall_workbench.geometry.sources import Source
from thinwall_workbench.objects.member import Member

V = App.Vector


def beam(length=2000, y=0):
    return feature(Part.makeBox(length, 40, 60, V(0, y, 0)), "Beam")


def add(kind, **values):
    obj = App.ActiveDocument.addObject(kind, kind.partition("::")[2])
    for name, value in values.items():
        setattr(obj, name, value)
    return obj


def raised(z, turn=0):
    return App.Placement(V(0, 0, z), App.Rotation(V(1, 0, 0), turn))


def link(target, z=1000, **values):
    return add("App::Link", LinkedObject=target, Placement=raised(z), **values)


def master(*lengths):
    part = add("App::Part")
    part.addObjects([beam(length, 500 * k) for k, length in enumerate(lengths)])
    part.Visibility = False
    return part


def array(target, count=3, shown=False):
    made = link(target, 0, ShowElement=shown, ElementCount=count)
    places = [raised(1000 * (k + 1)) for k in range(count)]
    for element, place in zip(made.ElementList, places, strict=False):
        element.Placement = place
    if not shown:
        made.PlacementList = places
    return made


def draft_array(target, ny=1, nz=3, use_link=True):
    import Draft

    steps = V(9000, 0, 0), V(0, 500, 0), V(0, 0, 1000)
    return Draft.make_ortho_array(target, *steps, 1, ny, nz, use_link=use_link)


def read(sources=None):
    App.ActiveDocument.recompute()
    return tw.make_members(sources or App.ActiveDocument, material=steel())


def spots(members):
    """The length and the height of each."""
    return sorted((round(own.Length.Value), round(own.Start.z - 30)) for own in members)


def recomputed(members):
    for own in members:
        own.touch()
        own.Section.touch()
    members[0].Document.recompute()
    assert not [own.Warnings for own in members if "Invalid" in own.State]
    return [(tuple(own.Start), tuple(own.End)) for own in members]


def reopened(document, path):
    document.saveAs(str(path))
    App.closeDocument(document.Name)
    return App.openDocument(str(path))


@pytest.mark.parametrize(
    "kind", ["App::Part", "App::DocumentObjectGroup", "App::LinkGroup", "floor", "layer", "nested"]
)
def test_a_hidden_container_hides_what_it_holds(kind):
    import Arch
    import Draft

    inner = beam(3000, 500)
    if kind == "App::LinkGroup":
        holder = add(kind, ElementList=[inner])
    elif kind == "nested":
        holder = add("App::Part", Group=[add("App::Part", Group=[inner])])
    else:
        makers = {"floor": Arch.makeFloor, "layer": Draft.make_layer}
        holder = makers.get(kind, lambda: add(kind))()
        holder.Group = [inner]
    beam()
    holder.Visibility = False
    members = read()
    assert spots(members) == [(2000, 0)]
    assert [reason for _, reason in members.skipped] == ["is hidden"]
    assert spots(read(holder)) == [(3000, 0)]


def test_a_link_group_places_its_elements_and_hides_some():
    group = add("App::LinkGroup", ElementList=[beam(), beam(3000, 500)], Placement=raised(700))
    group.setElementVisible(group.ElementList[0].Name, False)
    assert spots(read()) == [(3000, 700)]


def test_links_to_a_hidden_master_show_only_its_final_visible_solids():
    part = master(2000, 3000, 2500)
    part.Group[1].Visibility = False
    cut = add("Part::Cut", Base=part.Group[2], Tool=feature(Part.makeBox(500, 2000, 100)))
    folder = add("App::DocumentObjectGroup", Group=[cut])
    part.addObjects([folder, cut.Tool, add("PartDesign::Line")])
    inner = add("App::Part", Group=[link(part)], Visibility=False)
    link(inner, 4000)
    assert spots(read()) == [(2000, 5000), (2000, 5000)]


def test_a_link_to_another_document_brings_its_material(doc, tmp_path):
    other = App.newDocument()
    part = master(2000, 3000)
    part.Group[0].addProperty("App::PropertyMap", "Material")
    part.Group[0].Material = {"Name": "Alloy", "YoungsModulus": "70 GPa", "PoissonRatio": "0.33"}
    other.saveAs(str(tmp_path / "part.FCStd"))
    doc.saveAs(str(tmp_path / "main.FCStd"))
    App.setActiveDocument(doc.Name)
    link(part)
    doc.recompute()
    before = other.Objects
    members = tw.make_members(doc)
    assert spots(members) == [(2000, 1000), (3000, 1000)]
    assert (members[0].Material.Label, other.Objects) == ("Alloy", before)


def test_a_broken_link_is_named():
    beam()
    add("App::Link")
    assert "missing" in dict(read().skipped)["Link"]


@pytest.mark.parametrize("scale", [(2, 2, 2), (-1, -1, -1), (1, -1, 1), (1.5, 1, 2)])
@pytest.mark.parametrize("in_part", [False, True])
def test_a_scaled_link_is_read_at_its_size(scale, in_part):
    part = master(2000)
    link(part if in_part else part.Group[0], ScaleVector=V(*scale))
    [member] = read()
    x, y, z = scale
    assert member.Section.Area.Value == pytest.approx(2400 * abs(y * z))
    assert tuple((member.Start + member.End) / 2) == pytest.approx(
        (1000 * x, 20 * y, 1000 + 30 * z)
    )


@pytest.mark.parametrize("is_shown", [True, False])
@pytest.mark.parametrize("how", ["clone", "mirror", "array", "link array", "body"])
def test_the_original_of_a_copy_is_read_if_it_shows(how, is_shown):
    import Draft

    original = beam()
    if how == "mirror":
        add("Part::Mirroring", Source=original, Base=V(0, 0, 530), Normal=V(0, 0, 1))
    elif how == "body":
        clone = add("PartDesign::FeatureBase", BaseFeature=original)
        add("PartDesign::Body", Group=[clone], Tip=clone, Placement=raised(1000))
    elif how == "clone":
        Draft.make_clone(original).Placement = raised(1000)
    else:
        draft_array(original, 1, 1, how == "link array").Placement = raised(1000)
    App.ActiveDocument.recompute()
    original.Visibility = is_shown
    assert spots(read()) == [(2000, 0)] * is_shown + [(2000, 1000)]


@pytest.mark.parametrize("use_link", [True, False])
def test_an_original_that_shows_inside_its_array_counts_once(use_link):
    original = beam()
    draft_array(original, use_link=use_link)
    original.Visibility = True
    assert spots(read()) == [(2000, 0), (2000, 1000), (2000, 2000)]


def test_the_inputs_of_a_hidden_fusion_are_read_if_they_show():
    add("Part::MultiFuse", Shapes=[beam(), beam(3000, 500)], Visibility=False)
    App.ActiveDocument.recompute()
    for obj in App.ActiveDocument.Objects[:2]:
        obj.Visibility = True
    assert spots(read()) == [(2000, 0), (3000, 0)]


@pytest.mark.parametrize("shown", [True, False])
def test_hidden_elements_of_a_link_array_are_left_out_and_later_ones_keep_their_members(shown):
    made = array(master(2000), 4, shown)
    made.setElementVisible("1", False)
    members = read()
    assert spots(members) == [(2000, 1000), (2000, 3000), (2000, 4000)]
    before = recomputed(members)
    made.setElementVisible("0", False)
    made.setElementVisible("1", True)
    made.ShowElement = not shown
    assert recomputed(members) == before


def test_members_stay_on_their_elements_when_an_array_grows():
    made = draft_array(master(2000).Group[0], 2, 2)
    members = read()
    before = recomputed(members)
    made.NumberZ = 3
    assert recomputed(members) == before
    made.NumberZ = 1
    App.ActiveDocument.recompute()
    assert ["Invalid" in own.State for own in members] == [own[0][2] > 500 for own in before]


def test_the_lumps_of_an_a2plus_subassembly_are_separate_solids():
    shells = [Part.makeBox(2000, 40, 60, V(0, 0, z)).Shells[0] for z in (0, 1000)]
    feature(Part.Solid(Part.makeCompound(shells)))
    add("App::FeaturePython").addProperty("App::PropertyString", "Object1")
    members = read()
    assert spots(members) == [(2000, 0), (2000, 1000)]
    assert len(recomputed(members)) == 2


def test_joints_and_datums_of_an_assembly_are_no_members(doc):
    is_new = int(App.Version()[0]) >= 1
    if is_new:
        import AssemblyApp  # noqa: F401
        import JointObject
    assembly = add("Assembly::AssemblyObject" if is_new else "App::Part")
    assembly.addObjects([placed := link(master(2000)), add("PartDesign::CoordinateSystem")])
    group = assembly.newObject(
        "Assembly::JointGroup" if is_new else "App::DocumentObjectGroup", "J"
    )
    joint = group.newObject("App::FeaturePython", "Grounded")
    if is_new:
        JointObject.GroundedJoint(joint, placed)
    link(assembly.Origin.OriginFeatures[0])
    doc.recompute()
    members = tw.make_members(doc, tw.make_standard_section("tube", d=40, t=2))
    assert spots(members) == [(2000, 1000)]


def test_what_only_the_gui_saved_as_hidden_is_left_out(doc, tmp_path):
    """As in the files of FreeCAD 0.18."""
    beam()
    name = beam(3000, 500).Name
    doc.saveAs(str(tmp_path / "new.FCStd"))
    with (
        zipfile.ZipFile(tmp_path / "new.FCStd") as new,
        zipfile.ZipFile(tmp_path / "old.FCStd", "w", zipfile.ZIP_DEFLATED) as old,
    ):
        for entry in new.namelist():
            old.writestr(entry, new.read(entry).replace(b'"Visibility"', b'"Unknown"'))
        switch = '<Property name="Visibility" type="App::PropertyBool"><Bool value="false"/>'
        old.writestr("GuiDocument.xml", f'<ViewProvider name="{name}">{switch}')
    App.setActiveDocument(App.openDocument(str(tmp_path / "old.FCStd")).Name)
    assert spots(read()) == [(2000, 0)]


def test_a_pick_means_what_was_clicked(doc):
    part = master(2000, 3000)
    folder = add("App::DocumentObjectGroup", Group=[beam(2500, 2000)])
    body = add("PartDesign::Body", Placement=raised(300, 20))
    body.newObject("PartDesign::AdditiveBox", "Pad")
    body.newObject("PartDesign::SubtractiveCylinder", "Hole").Radius = 3
    part.addObjects([folder, body])
    plain, scaled, elements = link(part), link(part, Scale=2), array(part, shown=True)
    group = add("App::LinkGroup", ElementList=[link(part)], Placement=raised(50, 40))
    outer = add("App::Part", Group=[inner := link(part)], Placement=raised(70, 10))
    drafted = draft_array(beam())
    doc.recompute()
    second, grouped = f"{part.Group[1].Name}.", f"{folder.Group[0].Name}."
    clicks = [
        (plain, second, second),
        (scaled, second, second),
        (plain, f"{folder.Name}.{grouped}", grouped),
        (plain, "Body.Hole.", "Body."),
        (plain, "Body.Pad.", "Body.Pad."),
        (part, "Body.Pad.", "Pad."),
        (elements, f"{elements.ElementList[2].Name}.{second}", f"2.{second}"),
        (group, *[f"{group.ElementList[0].Name}.{second}"] * 2),
        (outer, f"{inner.Name}.{second}", second),
        (drafted, "2.", "2."),
    ]
    for top, path, meant in clicks:
        for name in ("Face2", "Edge5", "Vertex3"):
            obj, element = resolved(top, path + name)
            clicked = Part.getShape(top, path + name, needSubElement=True)
            assert element == meant + name
            center = clicked.Point if name == "Vertex3" else clicked.CenterOfMass
            assert (Source.of(obj, element).center - center).Length < 1e-6


def test_hiding_a_solid_keeps_members_and_supports_in_place(doc, tmp_path):
    part = master(2000, 3000, 2500)
    made = link(part)
    members = read()
    support = tw.make_support(members[1], (made, f"{part.Group[1].Name}.Face2"), "fixed")
    before = recomputed(members), support.Distance.Value
    for obj in part.Group[:2]:
        obj.Visibility = False
    doc = reopened(doc, tmp_path / "hidden.FCStd")
    assert (recomputed(Member.all_in(doc)), doc.Support.Distance.Value) == before
    assert "Invalid" not in doc.Support.State
    doc.Assembly.touch()
    assert len(tw.show_account().Solids) == 3
    doc.Part.Group[0].Visibility = True
    with pytest.raises(tw.GeometryError, match="already"):
        tw.make_members(doc)


def test_members_follow_edits_of_the_master_and_of_the_link(doc):
    body = add("PartDesign::Body")
    box = body.newObject("PartDesign::AdditiveBox", "Box")
    box.Length, box.Width, box.Height = 2000, 40, 60
    made = link(add("App::Part", Group=[body], Visibility=False))
    members = read()
    box.Length = 2400
    doc.recompute()
    assert spots(members) == [(2400, 1000)]
    body.Placement, made.Placement = raised(200), raised(3000)
    doc.recompute()
    assert spots(members) == [(2400, 3200)]
    made.Scale = 2
    doc.recompute()
    assert (members[0].Length.Value, members[0].Section.Area.Value) == pytest.approx((4800, 9600))


def test_edges_are_read_through_a_link(doc):
    part = add("App::Part", Group=[line((0, 0, 30), (2000, 0, 30))], Visibility=False)
    link(part)
    doc.recompute()
    members = tw.make_members(doc, tw.make_standard_section("tube", d=40, t=2))
    part.Group[0].Visibility = False
    assert recomputed(members) == [((0, 0, 1030), (2000, 0, 1030))]


@pytest.mark.parametrize("hidden", [False, True])
def test_members_and_picks_that_release_1_saved_on_links_mean_the_same(hidden, tmp_path):
    """It numbered the solids and faces that a link showed. The Part's first beam was hidden."""
    doc = App.openDocument(shutil.copy(ROOT / "tests/documents/links-of-format-1.FCStd", tmp_path))
    members = Member.all_in(doc)
    frames, distance = [own.Frame for own in members], doc.Load.Distance.Value
    assert [own.Axis[1] for own in members] == [
        ["Beam001."],
        ["Beam002."],
        ["Beam003."],
        ["0."],
        ["1."],
    ]
    if hidden:
        doc.Beam.Visibility, doc.Beam002.Visibility, doc.Beam003.Visibility = True, False, False
        doc.Array.setElementVisible("0", False)
        doc = reopened(doc, tmp_path / "hidden.FCStd")
        members = Member.all_in(doc)
    recomputed(members)
    for member, frame in zip(members, frames, strict=True):
        assert pytest.approx(frame.toMatrix().A, abs=1e-7) == member.Frame.toMatrix().A
    assert (doc.Load.Distance.Value, "Invalid" in doc.Load.State) == (distance, False)
    assert hidden or not doc.Result.OutOfDate
