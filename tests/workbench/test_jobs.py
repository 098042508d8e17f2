"""Solving needs nothing of FreeCAD or the workbench, so any worker can do it."""

import pickle
import subprocess
import sys

import pytest
from pytest import approx

import thinwall_workbench as tw
from cad import ROOT
from thinwall_workbench.analyses import KINDS
from thinwall_workbench.api.results import prepare, store

WORKER = """
import pickle, sys
sys.path.insert(0, sys.argv[1])
answer = pickle.dumps(pickle.load(sys.stdin.buffer)())
assert not {"FreeCAD", "thinwall_workbench", "matplotlib"} & set(sys.modules)
sys.stdout.buffer.write(answer)
"""


@pytest.mark.parametrize("kind", KINDS)
def test_job_runs_with_the_solver_package_alone(kind):
    result = tw.make_example(kind)
    name, summary = KINDS[kind].outputs[0].name, result.Summary
    here, job = getattr(result, name), prepare(result.Analysis)
    command = [sys.executable, "-I", "-B", "-c", WORKER, str(ROOT / "solvers")]
    worker = subprocess.run(command, input=pickle.dumps(job.solve), capture_output=True)
    assert worker.returncode == 0, worker.stderr.decode()
    there = getattr(store(result.Analysis, job.present(pickle.loads(worker.stdout))), name)
    assert getattr(there, "Value", there) == approx(getattr(here, "Value", here))
    assert result.Summary == summary
