"""Make the real FreeCAD importable from plain Python. Without it the tests fail, not skip."""

import atexit
import os
import shutil
import sys
import tempfile
from pathlib import Path

if "FreeCAD" not in sys.modules:
    os.environ["FREECAD_USER_HOME"] = home = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    share = Path("/usr/share/freecad")
    # Without the module folders, PartDesign bodies vanish from the files that are opened.
    folders = ["/usr/lib/freecad/lib", share / "Ext", share / "Mod", *(share / "Mod").iterdir()]
    sys.path += map(str, folders)

import FreeCAD as App

App.ParamGet("User parameter:BaseApp/Preferences/Document").SetBool("CreateBackupFiles", False)
