"""Stages the instances around each export, so that the table is made anew every time and is never stored.

Verge3D's exporter has no hook, and the hooks of Blender's do not run after a failure. So the `execute` of their
operators is wrapped, in memory, while this add-on is enabled.
"""
from contextlib import ExitStack
from typing import Any, Callable

import bpy
from bpy.app.handlers import persistent
from bpy.types import Context, Object, Operator

from .staging import Exporter, change, stage

Execute = Callable[[Operator, Context], Any]

BLENDER_OPERATOR = "EXPORT_SCENE_OT_gltf"
OPERATORS = (BLENDER_OPERATOR, "EXPORT_SCENE_OT_v3d_gltf", "EXPORT_SCENE_OT_v3d_glb", "EXPORT_SCENE_OT_v3d_html")

#: The classes that are wrapped, each with its own `execute`, or None where that was inherited.
_wrapped: dict[Any, Any] = {}


def blender_exporter(undo: ExitStack, operator: Operator, context: Context) -> Exporter:
    def is_on(option: str) -> bool:
        return bool(getattr(operator, option, False))

    named = bpy.data.collections.get(getattr(operator, "collection", ""))
    only = named or (context.collection if is_on("use_active_collection") else None)

    def takes(obj: Object) -> bool:
        return not ((is_on("use_selection") and not obj.select_get())
                    or (is_on("use_visible") and not obj.visible_get())
                    or (is_on("use_renderable") and obj.hide_render)
                    or (only is not None and obj.name not in only.all_objects))

    if is_on("export_gn_mesh"):
        change(undo, operator, "export_gn_mesh", False)
    return Exporter(takes, only or context.scene.collection, is_on("export_yup"), expands_instances=True)


def verge3d_exporter(context: Context) -> Exporter:
    def takes(obj: Object) -> bool:
        return all(each.v3d.enable_export for each in bpy.data.collections if obj.name in each.all_objects)

    return Exporter(takes, context.scene.collection)


def wrap(execute: Execute, is_blenders: bool) -> Execute:
    def staged(operator: Operator, context: Context) -> Any:
        with ExitStack() as undo:
            if is_blenders:
                exporter, has_props = blender_exporter(undo, operator, context), operator.export_extras
            else:
                exporter, has_props = verge3d_exporter(context), bpy.data.scenes[0].v3d_export.export_custom_props
            if not has_props:
                operator.report({"WARNING"}, "Custom properties are not exported, so prefabs and instances are left "
                                             "out. Press Check Scene in the Prefab panel.")
            elif left_out := stage(undo, context, exporter).left_out:
                operator.report({"WARNING"}, f"Only meshes are exported as instances, and not "
                                             f"{', '.join(sorted(left_out))}. Use markers for those.")
            return execute(operator, context)

    return staged


@persistent  # type: ignore[misc]
def wrap_all(*_arguments: Any) -> None:
    """An exporter may be enabled at any time, so this runs whenever the scene is evaluated."""
    for name in OPERATORS:
        cls = Operator.bl_rna_get_subclass_py(name)
        if cls is not None and cls not in _wrapped:
            _wrapped[cls] = vars(cls).get("execute")
            cls.execute = wrap(cls.execute, name == BLENDER_OPERATOR)


def wrap_while_drawing_menu(*_arguments: Any) -> None:
    wrap_all()


def handler_lists() -> list[Any]:
    return [bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.load_post]


def register() -> None:
    wrap_all()
    for handlers in handler_lists():
        handlers.append(wrap_all)
    bpy.types.TOPBAR_MT_file_export.append(wrap_while_drawing_menu)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(wrap_while_drawing_menu)
    for handlers in handler_lists():
        handlers.remove(wrap_all)
    for cls, execute in _wrapped.items():
        if execute is None:
            del cls.execute
        else:
            cls.execute = execute
    _wrapped.clear()
