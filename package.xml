<?xml version="1.0" encoding="UTF-8"?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>ThinWall</name>
  <description>Torsion and buckling of thin-walled beams, straight from the 3D model.</description>
  <version>0.1.0</version>
  <date>2026-12-20</date>
  <maintainer email="">The ThinWall developers</maintainer>
  <license file="LICENSE">LGPL-2.1-or-later</license>
  <icon>icons/ThinWall.svg</icon>
  <freecadmin>0.20.0</freecadmin>
  <pythonmin>3.10</pythonmin>
  <depend type="python">numpy</depend>
  <depend type="python">scipy</depend>
  <depend type="python">matplotlib</depend>
  <tag>buckling</tag>
  <tag>structural</tag>
  <tag>torsion</tag>
  <content>
    <workbench>
      <classname>ThinWallWorkbench</classname>
      <subdirectory>./</subdirectory>
    </workbench>
  </content>
</package>
