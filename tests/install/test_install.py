"""The main job, and reopening its file, from each kind of installation outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SOLVE = "exec(open('channel_column.py').read()); doc.saveAs('saved.FCStd')"
REOPEN = """
import FreeCAD, FreeCADGui, runpy, pathlib

def check():
    doc = FreeCAD.openDocument("saved.FCStd")
    FreeCADGui.activateWorkbench("ThinWallWorkbench")
    assert pathlib.Path(doc.Result.ViewObject.Proxy.getIcon()).is_file()
    FreeCADGui.runCommand("ThinWall_Run")
    print("Reopened:", doc.Result.Summary[1], doc.Result.Proxy.compute.__code__.co_filename)
    return 0

runpy.run_path("unattended.py")["run_and_exit"](check)
"""


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository of its own, so that uncommitted changes count too."""
    copy = tmp_path_factory.mktemp("source") / "ThinWall"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".git"))
    identity = "-c", "user.name=test", "-c", "user.email="
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        call("git", *arguments, cwd=copy)
    return copy


@pytest.fixture(scope="module")
def pip(tmp_path_factory):
    environment = tmp_path_factory.mktemp("pip")
    call(sys.executable, "-m", "venv", environment)
    return environment / "bin" / "pip"


@pytest.mark.parametrize("way", ["Mod", "wheel", "git URL"])
def test_installed(way, repository, pip, tmp_path):
    home = tmp_path / "home"
    site = sysconfig.get_path("purelib", "posix_user", {"userbase": home / ".local"})
    home.mkdir()
    if way == "Mod":
        call("git", "clone", repository, home / "Mod" / "ThinWall")
    else:
        source = f"git+{repository.as_uri()}"
        if way == "wheel":
            call(pip, "wheel", "--no-deps", "-w", tmp_path, repository)
            [source] = tmp_path.glob("thinwall-*.whl")
        call(pip, "install", "--no-deps", "--target", site, source)
    for name in ("examples/channel_column.py", "scripts/unattended.py", "scripts/user.cfg"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "reopen.py").write_text(REOPEN)
    places = {"FREECAD_USER_HOME": str(home), "HOME": str(home)}
    outside = {"cwd": tmp_path, "env": os.environ | places}

    assert "Critical load 165 kN" in call("freecadcmd", "-c", SOLVE, **outside)
    printed = call("xvfb-run", "-a", "freecad", "reopen.py", "-u", tmp_path / "user.cfg", **outside)
    assert f"Reopened: Critical load 165 kN {tmp_path}" in printed
