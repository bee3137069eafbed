"""Gives each source of instances an archetype whose template is in the export."""
from typing import Optional

import bpy
from bpy.types import Object
from mathutils import Matrix

from . import keys
from .instances import Source
from .temporary import Export, change


def plain_copy(source: Source) -> Object:
    """An object with the source's keys and settings, and its mesh as the viewport draws it."""
    if not source.original or source.original.type != "MESH":
        return bpy.data.objects.new(source.name, source.mesh)
    obj = source.original.copy()
    obj.data, obj.parent, obj.instance_type = source.mesh, None, "NONE"
    obj.modifiers.clear()
    obj.constraints.clear()
    obj.animation_data_clear()
    obj.delta_location, obj.delta_scale = (0, 0, 0), (1, 1, 1)
    obj.delta_rotation_euler, obj.delta_rotation_quaternion = (0, 0, 0), (1, 0, 0, 0)
    for slot in obj.material_slots:
        slot.link = "DATA"
    for key in ("scatter", "row.of"):
        obj.pop(keys.spelling(obj, key) or key, None)
    return obj


class Archetypes:
    def __init__(self, export: Export) -> None:
        self.export = export
        self.templates = keys.templates(export.objects)
        self.names: dict[Source, str] = {}
        #: The parts of the templates that were brought in, which may have instances of their own.
        self.arrivals: list[Object] = []

    def name_of(self, source: Source) -> str:
        """A template or a marker has its archetype. Any other source gives its name to a new one."""
        if source not in self.names:
            self.names[source] = self.of_spawned(source.original) if source.is_spawned else self.add_plain(source)
        return self.names[source]

    def template_of(self, source: Source) -> Optional[Object]:
        return self.templates.get(self.name_of(source))

    def add_plain(self, source: Source) -> str:
        name = keys.unique(keys.clean(source.name), {*self.templates, *keys.RESERVED})
        obj = self.templates[name] = plain_copy(source)
        obj.name, obj.matrix_world, obj["prefab"] = source.name + ".source", Matrix.Identity(4), name
        self.export.add_root(obj)
        return name

    def of_spawned(self, obj: Object) -> str:
        name = keys.name_of(obj, "prefab") or keys.name_of(obj, "archetype") or ""
        if name not in self.templates and not keys.name_of(obj, "prefab.file"):
            template = obj if keys.name_of(obj, "prefab") else keys.templates(list(bpy.data.objects)).get(name)
            if template:
                self.templates[name] = self.bring_in(template)
        return name

    def bring_in(self, template: Object) -> Object:
        """Copies a template that the exporter would not take, such as one of a library. The copies have its names."""
        export = self.export
        copies = {part: part.copy() for part in (template, *template.children_recursive)}
        export.add_root(copies[template])
        for part, copy in copies.items():
            if part != template:
                inverse = part.matrix_parent_inverse.copy()
                export.add(copy, copies[part.parent])
                copy.parent_type, copy.matrix_parent_inverse = part.parent_type, inverse
                copy.hide_render = part.hide_render and not template.hide_render
            name = part.name
            if not part.library:
                # The copy has to give the name back before the original can have it again.
                change(export.undo, part, "name", name + ".original")
                export.undo.callback(setattr, copy, "name", name + ".copy")
            copy.name = name
            for items, link in ((copy.modifiers, "object"), (copy.constraints, "target"),
                                *((bone.constraints, "target") for bone in (copy.pose.bones if copy.pose else []))):
                for item in items:
                    if getattr(item, link, None) in copies:
                        setattr(item, link, copies[getattr(item, link)])
        copies[template].pop(keys.spelling(template, "archetype") or "archetype", None)
        export.objects += copies.values()
        self.arrivals += copies.values()
        return copies[template]
