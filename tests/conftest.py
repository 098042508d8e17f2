import sys

import pytest


@pytest.fixture
def doc():
    """A new document. All that are open are closed afterwards."""
    App = sys.modules["FreeCAD"]
    yield App.newDocument()
    for name in App.listDocuments():
        App.closeDocument(name)
