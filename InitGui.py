from thinwall_workbench.gui.workbench import register

register()
