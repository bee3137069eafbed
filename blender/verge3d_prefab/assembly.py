"""The panels and buttons for a configurator: variants, sockets and rows."""
import bpy
from bpy.props import EnumProperty, StringProperty
from bpy.types import Context, Operator, Panel

from . import keys
from .operators import OnObject, archetype_items
from .panel import ForObject, draw_key


class PREFAB_OT_bind(OnObject, Operator):
    """Let a parameter of the entity drive this part"""

    bl_idname = "prefab.bind"
    bl_label = "Bind to a Parameter"

    key: StringProperty(options={"HIDDEN"})  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        obj = context.object
        shape = self.key.partition("bind.shape.")[2]
        parameter = shape.lower() or ("finish" if self.key == "bind.material" else obj.name.lower().replace(".", "_"))
        if len(self.key.encode()) > 63:
            self.report({"ERROR"}, f'The name of the shape key "{shape}" is too long for a property. Shorten it.')
            return {"CANCELLED"}
        obj[self.key] = parameter
        # The template gets the parameter, with the value that shows the part as it is now.
        material = obj.active_material.name if obj.active_material else ""
        usual = obj.data.shape_keys.key_blocks[shape].value if shape else material if self.key == "bind.material" else 1
        root = next((each for each in (obj, *keys.ancestors(obj)) if keys.name_of(each, "prefab")), None)
        if root and len(f"a.{parameter}".encode()) <= 63 and not keys.spelling(root, f"a.{parameter}"):
            root[f"a.{parameter}"] = usual
        return {"FINISHED"}


class PREFAB_OT_add_fitting(OnObject, Operator):
    """Add an empty at the 3D cursor. A plug snaps to a socket of its kind, with the axes of both alike"""

    bl_idname = "prefab.add_fitting"
    bl_label = "Add Socket or Plug"

    key: StringProperty(options={"HIDDEN"})  # type: ignore[valid-type]
    kind: StringProperty(name="Kind", default="module")  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        parent = context.object
        if parent.parent and (keys.name_of(parent, "socket") or keys.name_of(parent, "plug")):
            parent = parent.parent
        empty = bpy.data.objects.new(self.key.title(), None)
        empty[self.key] = self.kind
        empty.empty_display_type, empty.empty_display_size = "ARROWS", 0.1
        parent.users_collection[0].objects.link(empty)
        empty.parent = parent
        empty.location = parent.matrix_world.inverted_safe() @ context.scene.cursor.location
        context.view_layer.objects.active = empty
        return {"FINISHED"}


class PREFAB_OT_add_row(OnObject, Operator):
    """Repeat this archetype along the active curve, or from the active object to another"""

    bl_idname = "prefab.add_row"
    bl_label = "Repeat Archetype"

    archetype: EnumProperty(name="Archetype", items=archetype_items)  # type: ignore[valid-type]

    def execute(self, context: Context) -> set[str]:
        obj = context.object
        obj["row.of"] = self.archetype
        for key, value in keys.ROW_DEFAULTS.items():
            if not keys.spelling(obj, key):
                obj[key] = value
        others = [each for each in context.selected_objects if each != obj]
        if obj.type != "CURVE" and others:
            obj["row.to"] = others[0].name
        elif obj.type == "CURVE" and hasattr(obj.data, "v3d"):
            # Verge3D exports the points of a curve only with this.
            obj.data.v3d.line_rendering_settings.enable = True
        return {"FINISHED"}


class PREFAB_PT_variants(ForObject, Panel):
    bl_label = "Variants"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        obj = context.object
        shape_keys = getattr(obj.data, "shape_keys", None)
        shapes = [block.name for block in shape_keys.key_blocks[1:]] if shape_keys else []
        labels = {"bind.visible": "Shown While", "bind.material": "Material From",
                  **{f"bind.shape.{name}": f"{name} From" for name in shapes}}
        column = self.layout.column(align=True)
        for key, label in labels.items():
            if keys.spelling(obj, key):
                draw_key(column, obj, key, label, removable=True)
            else:
                column.operator("prefab.bind", text=f"{label} a Parameter", icon="ADD").key = key


class PREFAB_PT_sockets(ForObject, Panel):
    bl_label = "Sockets"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        row = self.layout.row(align=True)
        for key in ("socket", "plug"):
            row.operator("prefab.add_fitting", text=key.title(), icon="ADD").key = key
            draw_key(self.layout, context.object, key, f"{key.title()} of Kind", removable=True)


class PREFAB_PT_row(ForObject, Panel):
    bl_label = "Row"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        self.layout.operator_menu_enum("prefab.add_row", "archetype")
        column = self.layout.column(align=True)
        draw_key(column, context.object, "row.of", "Archetype", removable=True)
        for key in keys.ROW_DEFAULTS:
            draw_key(column, context.object, key)


register, unregister = bpy.utils.register_classes_factory((
    PREFAB_OT_bind, PREFAB_OT_add_fitting, PREFAB_OT_add_row, PREFAB_PT_variants, PREFAB_PT_sockets, PREFAB_PT_row,
))
