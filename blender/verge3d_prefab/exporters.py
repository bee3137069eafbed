"""Prepares the scene around each export, so that instances and clips are written anew every time and never stored.

Verge3D's exporter has no hook, and the hooks of Blender's do not run after a failure. So the `execute` of their
operators is wrapped, in memory, while this add-on is enabled.
"""
from contextlib import ExitStack
from typing import Any, Callable

import bpy
from bpy.app.handlers import persistent
from bpy.types import Context, Object, Operator

from . import export_checks
from .clip_export import stage_clips
from .real_objects import is_hidden
from .staging import Staging
from .temporary import Export, Exporter, change

Execute = Callable[[Operator, Context], Any]

BLENDER_OPERATOR = "EXPORT_SCENE_OT_gltf"
OPERATORS = (BLENDER_OPERATOR, "EXPORT_SCENE_OT_v3d_gltf", "EXPORT_SCENE_OT_v3d_glb", "EXPORT_SCENE_OT_v3d_html")
NO_PROPS = ("Custom properties are not exported, so prefabs and instances are left out. Press Check Scene in the "
            "Prefab panel.")

#: The classes that are wrapped, each with its own `execute`, or None where that was inherited.
_wrapped: dict[Any, Any] = {}


def blender_exporter(undo: ExitStack, operator: Operator, context: Context) -> Exporter:
    def is_on(option: str) -> bool:
        return bool(getattr(operator, option, False))

    named = bpy.data.collections.get(getattr(operator, "collection", ""))
    only = named or (context.collection if is_on("use_active_collection") else None)
    members = set(only.all_objects) if only else None

    def takes(obj: Object) -> bool:
        return not ((is_on("use_selection") and not obj.select_get())
                    or (is_on("use_visible") and not obj.visible_get())
                    or (is_on("use_renderable") and is_hidden(obj))
                    or (members is not None and obj not in members))

    if is_on("export_gn_mesh"):
        change(undo, operator, "export_gn_mesh", False)
    return Exporter(False, takes, only or context.scene.collection, y_up=is_on("export_yup"),
                    centres=is_on("at_collection_center"), has_animations=is_on("export_animations"))


def verge3d_exporter(context: Context) -> Exporter:
    off = {obj for each in bpy.data.collections if not each.v3d.enable_export for obj in each.all_objects}
    return Exporter(True, lambda obj: obj not in off, context.scene.collection,
                    has_animations=bpy.data.scenes[0].v3d_export.export_animations)


def prepare(undo: ExitStack, context: Context, exporter: Exporter) -> list[str]:
    """Gives a warning for each thing that is left out."""
    export = Export(undo, context, exporter, [obj for obj in context.scene.objects if exporter.takes(obj)])
    undo.callback(context.view_layer.update)
    context.view_layer.update()
    Staging(export).run()
    if exporter.has_animations:
        stage_clips(export)
    export.finish()
    return sorted(export.warnings)


def wrap(execute: Execute, is_blenders: bool) -> Execute:
    def staged(operator: Operator, context: Context) -> Any:
        with ExitStack() as undo:
            if is_blenders:
                exporter, has_props = blender_exporter(undo, operator, context), operator.export_extras
            else:
                exporter, has_props = verge3d_exporter(context), bpy.data.scenes[0].v3d_export.export_custom_props
            if is_blenders and not getattr(operator, "collection", ""):
                export_checks.exported_without_keys[:] = [] if has_props else [bpy.data.filepath]
            warnings = prepare(undo, context, exporter) if has_props else [NO_PROPS]
            for warning in warnings:
                operator.report({"WARNING"}, warning)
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
