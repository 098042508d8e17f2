import thinwall_workbench.gui.views  # noqa: F401 (for the same reason as in init.py)
from thinwall_workbench.gui.workbench import register

register()
