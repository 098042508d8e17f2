import pytest

import freecad_setup  # noqa: F401


@pytest.fixture(autouse=True)
def _in_a_new_document(doc):
    return doc
