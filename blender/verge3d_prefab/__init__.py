"""Writes verge3d-prefab's authoring keys, and exports the instances that the viewport shows."""
from . import assembly, exporters, operators, panel, preview

bl_info = {
    "name": "Verge3D Prefab",
    "description": "Templates, markers, scatter and instances for verge3d-prefab",
    "author": "verge3d-prefab",
    "version": (0, 1, 0),
    "blender": (3, 4, 0),
    "location": "3D Viewport > Sidebar > Prefab",
    "category": "Import-Export",
}

MODULES = (operators, panel, assembly, preview, exporters)


def register() -> None:
    for module in MODULES:
        module.register()


def unregister() -> None:
    for module in reversed(MODULES):
        module.unregister()
