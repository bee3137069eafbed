"""The Prefab tab of the 3D viewport's sidebar."""
import textwrap
from typing import Any

import bpy
from bpy.types import Context, Object, Panel, UILayout

from . import clips, keys, operators

LABELS = {
    "scatter.maxSlope": "Steepest Slope",
    "scatter.align": "Follow Surface",
    "scatter.turn": "Random Turn",
    "scatter.density": "Painted Density",
    "scatter.lod": "Level of Detail",
    "pool.whenFull": "When Full",
    "row.to": "To Object",
    "row.fit": "Fit to the End",
    "row.turn": "Turn Along It",
}


def draw_key(layout: UILayout, obj: Object, key: str, label: str = "", removable: bool = False) -> None:
    own = key if key in obj else keys.spelling(obj, key)
    if own is None:
        return
    row = layout.split(factor=0.55, align=True)
    row.label(text=label or LABELS.get(key) or key.rpartition(".")[2].title())
    row = row.row(align=True)
    row.prop(obj, f'["{bpy.utils.escape_identifier(own)}"]', text="")
    if removable:
        row.operator("prefab.remove_key", text="", icon="X").key = own


def draw_toggle(layout: UILayout, obj: Object, key: str, label: str) -> None:
    icon = "CHECKBOX_HLT" if keys.spelling(obj, key) else "CHECKBOX_DEHLT"
    row = layout.row()
    row.alignment = "LEFT"
    row.operator("prefab.toggle", text=label, icon=icon, emboss=False).key = key


class InSidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Prefab"
    layout: Any


class ForObject(InSidebar):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.object is not None


class PREFAB_PT_object(InSidebar, Panel):
    bl_label = "Prefab"

    def draw(self, context: Context) -> None:
        layout, obj = self.layout, context.object
        column = layout.column()
        column.operator("prefab.make_template")
        column.operator_menu_enum("prefab.add_marker", "archetype")
        column.operator("prefab.add_file_marker")
        if obj is None:
            return
        draw_key(layout, obj, "prefab", "Template of", removable=True)
        draw_key(layout, obj, "archetype", "Marker for", removable=True)
        if keys.name_of(obj, "archetype"):
            draw_toggle(layout, obj, "prefab.file", "In a File of Its Own")
            draw_key(layout, obj, "prefab.file", "File")
        draw_toggle(layout, obj, "instKey", "Instancing")
        draw_key(layout, obj, "instKey", "Key")
        draw_toggle(layout, obj, "lod", "Level of Detail")
        draw_key(layout, obj, "lod", "Error in Pixels")
        if keys.name_of(obj, "prefab") or keys.name_of(obj, "archetype"):
            draw_toggle(layout, obj, "pool.size", "Pool")
            for key in keys.POOL_KEYS:
                draw_key(layout, obj, key)


class PREFAB_PT_scatter(ForObject, Panel):
    bl_label = "Scatter"

    def draw(self, context: Context) -> None:
        self.layout.operator_menu_enum("prefab.add_scatter", "archetype")
        column = self.layout.column(align=True)
        draw_key(column, context.object, "scatter", "Archetypes", removable=True)
        for key in (*keys.SCATTER_DEFAULTS, "scatter.lod"):
            draw_key(column, context.object, key)


class PREFAB_PT_data(ForObject, Panel):
    bl_label = "Parameters and Traits"

    def draw(self, context: Context) -> None:
        for head, label in (("a", "Add Parameter"), ("t", "Add Trait")):
            column = self.layout.column(align=True)
            for key in keys.dotted_keys(context.object, head):
                draw_key(column, context.object, key, key.partition(".")[2], removable=True)
            self.layout.operator("prefab.add_key", text=label, icon="ADD").head = head


class PREFAB_PT_clips(InSidebar, Panel):
    bl_label = "Clips"

    @classmethod
    def poll(cls, context: Context) -> bool:
        root = context.object and keys.spawned_root(context.object)
        return bool(root and keys.name_of(root, "prefab"))

    def draw(self, context: Context) -> None:
        template = keys.spawned_root(context.object)
        found, steady = clips.clips_of(template)
        column = self.layout.column(align=True)
        for clip in found:
            column.label(text=f"{clip.name}: {clip.length} frames", icon="ACTION")
        for key in keys.dotted_keys(template, "clip"):
            draw_key(column, template, key, key.partition(".")[2], removable=True)
        for owner in steady:
            column.label(text=f"{owner.name} always plays its action", icon="PLAY")
        if not found and not steady:
            column.label(text="No actions or NLA strips")


class PREFAB_PT_check(InSidebar, Panel):
    bl_label = "Check"
    bl_order = 1

    def draw(self, context: Context) -> None:
        self.layout.operator("prefab.check", icon="VIEWZOOM")
        width = max(20, int(context.region.width / (8 * context.preferences.system.ui_scale)))
        for findings in operators.findings:
            if not findings:
                self.layout.label(text="No mistakes found", icon="CHECKMARK")
            for index, finding in enumerate(findings):
                box = self.layout.box().column(align=True)
                box.label(text=finding.object or "Export", icon="ERROR")
                for line in textwrap.wrap(finding.message, width):
                    box.label(text=line)
                if finding.fix:
                    box.operator("prefab.fix", text=finding.cure).index = index
                else:
                    box.label(text=f"In its library: {finding.cure}", icon="LINKED")


register, unregister = bpy.utils.register_classes_factory(
    (PREFAB_PT_object, PREFAB_PT_scatter, PREFAB_PT_data, PREFAB_PT_clips, PREFAB_PT_check))
