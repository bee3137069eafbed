"""For the length of one export, the scene has the table of its instances, and a template for each of their sources."""
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, Callable

import bpy
from bpy.types import Collection, Context, Object
from mathutils import Matrix

from . import keys, table
from .instances import Found, Source, direct_members, find_instances


@dataclass
class Exporter:
    """What differs between the exporters, and between one export and the next."""

    takes: Callable[[Object], bool]
    #: Where an object is sure to be taken.
    collection: Collection
    y_up: bool = True
    #: Whether it would write a node for each instance that is not of Geometry Nodes.
    expands_instances: bool = False


def change(undo: ExitStack, owner: Any, name: str, value: Any) -> None:
    undo.callback(setattr, owner, name, getattr(owner, name))
    setattr(owner, name, value)


def add_object(undo: ExitStack, exporter: Exporter, obj: Object) -> Object:
    undo.callback(bpy.data.objects.remove, obj)
    exporter.collection.objects.link(obj)
    obj.hide_viewport = obj.hide_render = obj.hide_select = False
    if obj.name in bpy.context.view_layer.objects:
        obj.select_set(True)
    return obj


def add_template(undo: ExitStack, exporter: Exporter, source: Source, archetype: str) -> None:
    """A copy of the source alone, as the viewport draws it, with its keys and settings."""
    if source.original and source.original.type == "MESH":
        obj = source.original.copy()
        obj.data, obj.parent, obj.instance_type = source.mesh, None, "NONE"
        obj.modifiers.clear()
        obj.constraints.clear()
        obj.animation_data_clear()
        for slot in obj.material_slots:
            slot.link = "DATA"
    else:
        obj = bpy.data.objects.new(source.name, source.mesh)
    obj.name = source.name + ".source"
    obj.matrix_world = Matrix.Identity(4)
    for key in ("prefab", "archetype", "scatter"):
        own = keys.spelling(obj, key)
        if own:
            del obj[own]
    add_object(undo, exporter, obj)["prefab"] = archetype


def name_archetypes(undo: ExitStack, context: Context, exporter: Exporter, sources: list[Source]) -> dict[Source, str]:
    """A source that is a template keeps its archetype. Any other gives its name to a new one."""
    exported = keys.templates([obj for obj in context.scene.objects if exporter.takes(obj)])
    taken = set(exported)
    names = {}
    for source in sources:
        own = source.original and keys.name_of(source.original, "prefab")
        if own and own in exported:
            names[source] = own
            continue
        names[source] = keys.unique(own or source.name, taken)
        taken.add(names[source])
        add_template(undo, exporter, source, names[source])
    return names


def keep_from_expanding(undo: ExitStack, instancer: Object) -> None:
    for system in instancer.particle_systems:
        if system.settings.render_type in ("OBJECT", "COLLECTION"):
            change(undo, system.settings, "render_type", "NONE")
    if instancer.instance_type in ("VERTS", "FACES"):
        change(undo, instancer, "instance_type", "NONE")
    elif instancer.instance_type == "COLLECTION" and instancer.instance_collection:
        members = bpy.data.collections.new("Direct members")
        undo.callback(bpy.data.collections.remove, members)
        members.instance_offset = instancer.instance_collection.instance_offset
        for member in direct_members(instancer):
            if not (member.type == "EMPTY" and member.instance_type == "COLLECTION"):
                members.objects.link(member)
        change(undo, instancer, "instance_collection", members)


def shows_itself(instancer: Object, depsgraph: Any) -> bool:
    if instancer.type != "MESH":
        return True
    evaluated = instancer.evaluated_get(depsgraph)
    return bool(evaluated.data.polygons) and (instancer.show_instancer_for_viewport or not evaluated.is_instancer)


def stage(undo: ExitStack, context: Context, exporter: Exporter) -> Found:
    """Closing `undo` leaves the scene as it was."""
    found = Found()

    def remove_meshes() -> None:
        for source in found.sources:
            bpy.data.meshes.remove(source.mesh)

    undo.callback(remove_meshes)
    depsgraph = context.evaluated_depsgraph_get()
    find_instances(depsgraph, exporter.takes, found)
    if not found.matrices:
        return found
    hidden = sorted(obj.name for obj in found.matrices if not shows_itself(obj, depsgraph))
    instancers = sorted(found.matrices.items(), key=lambda item: str(item[0].name))
    used = list(dict.fromkeys(source for _, matrices in instancers for source in matrices))
    names = name_archetypes(undo, context, exporter, used)
    fields = []
    for instancer, matrices in instancers:
        groups = [group for source, rows in matrices.items()
                  for group in table.groups_of(names[source], rows, exporter.y_up)]
        lod = keys.value_of(instancer, "lod")
        fields.append({"name": instancer.name + ".instances", "groups": groups,
                       "lod": lod if isinstance(lod, (int, float)) else None})
        if exporter.expands_instances:
            keep_from_expanding(undo, instancer)
    add_object(undo, exporter, bpy.data.objects.new("Instances", None))["instanceTable"] = table.encode(fields, hidden)
    context.view_layer.update()
    return found
