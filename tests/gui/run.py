"""Runs inside FreeCAD, since one start of the GUI has to serve all of these tests."""

import os
import runpy
import shlex

import pytest

ROOT = os.environ["THINWALL_ROOT"]
ARGUMENTS = [f"{ROOT}/tests/gui", "-q", "--capture=sys", *shlex.split(os.getenv("GUI_TESTS", ""))]

runpy.run_path(f"{ROOT}/scripts/unattended.py")["run_and_exit"](lambda: pytest.main(ARGUMENTS))
