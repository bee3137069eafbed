"""The panel's buttons. Each writes plain custom properties, and can be undone."""
import re
from typing import Any

import bpy
from bpy.props import EnumProperty, IntProperty, StringProperty
from bpy.types import Context, Event, Object, Operator

from . import checks, keys, values
from .finding import Finding

#: Empty before the first check, and then holds what the last one found.
findings: list[list[Finding]] = []
#: Blender does not keep the texts of a dynamic list alive.
_items: list[tuple[str, str, str]] = []


def archetype_items(_self: Any, context: Context) -> list[tuple[str, str, str]]:
    objects = list(context.scene.objects)
    in_files = [keys.name_of(obj, "archetype") for obj in objects if keys.name_of(obj, "prefab.file")]
    _items[:] = [(name, name, "") for name in dict.fromkeys([*keys.templates(objects), *in_files]) if name]
    return _items


class OnObject:
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.object is not None and context.object.library is None


class PREFAB_OT_make_template(OnObject, Operator):
    """Make the active object and its children the template of an archetype"""

    bl_idname = "prefab.make_template"
    bl_label = "Make Template"

    def execute(self, context: Context) -> set[str]:
        obj = context.object
        # A skinned mesh cannot move without its armature.
        armature = obj.find_armature()
        root = armature if armature in keys.ancestors(obj) else obj
        if not keys.name_of(root, "prefab"):
            root["prefab"] = keys.unique(obj.name.lower(), set(keys.templates(list(context.scene.objects))))
        context.view_layer.objects.active = root
        return {"FINISHED"}


def add_marker(context: Context, archetype: str) -> Object:
    marker = bpy.data.objects.new(f"Spawn.{archetype}", None)
    marker["archetype"] = archetype
    marker.location = context.scene.cursor.location
    context.collection.objects.link(marker)
    for obj in context.selected_objects:
        obj.select_set(False)
    marker.select_set(True)
    context.view_layer.objects.active = marker
    return marker


class PREFAB_OT_add_marker(Operator):
    """Add an empty at the 3D cursor, where an entity of this archetype will stand"""

    bl_idname = "prefab.add_marker"
    bl_label = "Add Marker"
    bl_options = {"REGISTER", "UNDO"}

    archetype: EnumProperty(name="Archetype", items=archetype_items)  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        add_marker(context, self.archetype)
        return {"FINISHED"}


class PREFAB_OT_add_file_marker(Operator):
    """Add an empty at the 3D cursor, where a product from another exported file will stand"""

    bl_idname = "prefab.add_file_marker"
    bl_label = "Add Marker for a File"
    bl_options = {"REGISTER", "UNDO"}

    file: StringProperty(name="File", default="products/chair.glb",  # type: ignore[valid-type]
                         description="Relative to the exported scene")

    def invoke(self, context: Context, _event: Event) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: Context) -> set[str]:
        name = re.sub(r"^.*[/\\]|\.(glb|gltf)\b.*$", "", self.file.strip(), flags=re.IGNORECASE)
        if name in keys.RESERVED:
            self.report({"ERROR"}, f'"{self.file}" names no file. Write it as in products/chair.glb.')
            return {"CANCELLED"}
        add_marker(context, name)["prefab.file"] = self.file.strip()
        return {"FINISHED"}


class PREFAB_OT_add_scatter(OnObject, Operator):
    """Scatter copies of this archetype over the active object"""

    bl_idname = "prefab.add_scatter"
    bl_label = "Scatter Archetype"

    archetype: EnumProperty(name="Archetype", items=archetype_items)  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        obj = context.object
        if self.archetype not in keys.scattered(obj):
            names = [keys.name_of(obj, "scatter"), self.archetype]
            obj[keys.spelling(obj, "scatter") or "scatter"] = ", ".join(name for name in names if name)
        for key, value in keys.SCATTER_DEFAULTS.items():
            if not keys.spelling(obj, key):
                obj[key] = value
                if key in values.RANGES and key != "scatter.seed":
                    obj.id_properties_ui(key).update(min=0, max=values.RANGES[key])
        return {"FINISHED"}


class PREFAB_OT_toggle(OnObject, Operator):
    """Turn this on or off for the selected objects"""

    bl_idname = "prefab.toggle"
    bl_label = "Toggle Prefab Key"

    key: StringProperty(options={"HIDDEN"})  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        active = context.object
        groups: dict[str, dict[str, Any]] = {
            "instKey": {"instKey": keys.name_of(active, "prefab") or (active.data or active).name},
            "lod": {"lod": 1.0},
            "prefab.file": {"prefab.file": f"products/{keys.name_of(active, 'archetype')}.glb"},
            "pool.size": {"pool.size": 16, "pool.prewarm": 1},
        }
        is_on = keys.spelling(active, self.key) is not None
        for obj in {active, *(each for each in context.selected_objects if not each.library)}:
            for key, value in groups[self.key].items():
                own = keys.spelling(obj, key)
                if is_on and own:
                    del obj[own]
                elif not is_on and not own:
                    obj[key] = value
        return {"FINISHED"}


class PREFAB_OT_add_key(OnObject, Operator):
    """Give the active object a parameter or a trait"""

    bl_idname = "prefab.add_key"
    bl_label = "Add"

    head: StringProperty(options={"HIDDEN"})  # type: ignore[valid-type]
    name: StringProperty(name="Name", description="Dots reach inside: health.max")  # type: ignore[valid-type]
    value: StringProperty(name="Value", default="1")  # type: ignore[valid-type]

    def invoke(self, context: Context, _event: Event) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def execute(self, context: Context) -> set[str]:
        key = f"{self.head}.{keys.clean(self.name)}"
        if any(keys.clean(part) in keys.RESERVED for part in key.split(".")) or len(key.encode()) > 63:
            self.report({"ERROR"}, f'"{self.name}" is empty, reserved or too long. Use a name such as health.max.')
            return {"CANCELLED"}
        context.object[key] = keys.parse_value(self.value)
        return {"FINISHED"}


class PREFAB_OT_remove_key(OnObject, Operator):
    """Remove this from the active object"""

    bl_idname = "prefab.remove_key"
    bl_label = "Remove"

    key: StringProperty(options={"HIDDEN"})  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        obj = context.object
        head = {"scatter": "scatter", "row.of": "row"}.get(self.key.lower())
        for key in {self.key, *(keys.dotted_keys(obj, head) if head else [])}:
            del obj[key]
        return {"FINISHED"}


def run_check(context: Context) -> list[Finding]:
    findings[:] = [checks.check(context.scene, bpy.data.scenes[0])]
    return findings[0]


class PREFAB_OT_check(Operator):
    """Look for mistakes that would show as problems in the browser"""

    bl_idname = "prefab.check"
    bl_label = "Check Scene"

    def execute(self, context: Context) -> set[str]:
        run_check(context)
        return {"FINISHED"}


class PREFAB_OT_fix(Operator):
    """Put this right"""

    bl_idname = "prefab.fix"
    bl_label = "Fix"
    bl_options = {"UNDO"}

    index: IntProperty(options={"HIDDEN"})  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        shown = findings[0][self.index]
        # After an edit or an undo, the objects that the old finding holds may be gone.
        for finding in run_check(context):
            if finding.fix and (finding.object, finding.message) == (shown.object, shown.message):
                finding.fix()
                break
        run_check(context)
        return {"FINISHED"}


register, unregister = bpy.utils.register_classes_factory((
    PREFAB_OT_make_template, PREFAB_OT_add_marker, PREFAB_OT_add_scatter, PREFAB_OT_toggle, PREFAB_OT_add_key,
    PREFAB_OT_remove_key, PREFAB_OT_check, PREFAB_OT_fix, PREFAB_OT_add_file_marker,
))
