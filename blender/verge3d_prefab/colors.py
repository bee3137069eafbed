"""Carries the colour that a material reads with an Attribute node of type Instancer to each copy.

Through Verge3D's exporter it becomes the colour of the object, and through Blender's a tint.
"""
from contextlib import ExitStack
from typing import Any, Optional

import bpy
from bpy.types import Context, Material, Node, Object

from . import materials
from .instances import Instancer, Path, Source
from .temporary import Export, add_data, change

Color = tuple[float, ...]

#: The id of an instancer's first instance while it is read. No other number at the end of a path is so large.
FIRST_ID = 8_000_000
#: What Blender gives a material for an attribute that is not there.
MISSING = (0.0, 0.0, 0.0, 1.0)


def materials_of(source: Source) -> list[Material]:
    if source.mesh:
        return [each for each in source.mesh.materials if each]
    return materials.materials_below(source.original) if source.is_spawned else []


def add_nodes(undo: ExitStack, obj: Object, *kinds: str) -> tuple[Any, list[Node]]:
    """Adds a modifier whose nodes each take the geometry of the one before."""
    tree = add_data(undo, bpy.data.node_groups, bpy.data.node_groups.new("Prefab", "GeometryNodeTree"))
    for side, sockets in (("INPUT", "inputs"), ("OUTPUT", "outputs")):
        if bpy.app.version >= (4, 0):
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
        else:
            getattr(tree, sockets).new("NodeSocketGeometry", "Geometry")
    nodes = [tree.nodes.new(kind) for kind in (*kinds, "NodeGroupOutput")]
    for before, after in zip(nodes, nodes[1:]):
        tree.links.new(next(each for each in before.outputs if each.type == "GEOMETRY"), after.inputs[0])
    if obj.modifiers.active:
        undo.callback(setattr, obj.modifiers, "active", obj.modifiers.active)
    modifier = obj.modifiers.new("Prefab", "NODES")
    undo.callback(obj.modifiers.remove, modifier)
    modifier.node_group = tree
    return tree, nodes


def has_node_tree(obj: Object) -> bool:
    return any(modifier.type == "NODES" for modifier in obj.modifiers)


def number_instances(undo: ExitStack, obj: Object) -> None:
    """Python cannot read an instance's attributes, but it can read its id."""
    tree, (_, set_id, _) = add_nodes(undo, obj, "NodeGroupInput", "GeometryNodeSetID")
    total = tree.nodes.new("ShaderNodeMath")
    total.inputs[1].default_value = FIRST_ID
    tree.links.new(tree.nodes.new("GeometryNodeInputIndex").outputs[0], total.inputs[0])
    tree.links.new(total.outputs[0], set_id.inputs["ID"])


def as_color(value: Any) -> Optional[Color]:
    if isinstance(value, (int, float)):
        return (float(value),) * 3 + (1.0,)
    if value is None or isinstance(value, str) or not 3 <= len(value) <= 4:
        return None
    return (*map(float, value), 1.0)[:4]


def attribute_values(context: Context, obj: Object, name: str) -> list[Optional[Color]]:
    """One for each of the outermost instances, or none at all."""
    field = {"FLOAT_COLOR": "color", "BYTE_COLOR": "color", "FLOAT_VECTOR": "vector"}
    with ExitStack() as undo:
        mesh = add_data(undo, bpy.data.meshes, bpy.data.meshes.new("Prefab"))
        reader = add_data(undo, bpy.data.objects, bpy.data.objects.new("Prefab", mesh))
        context.scene.collection.objects.link(reader)
        _, (info, *_) = add_nodes(undo, reader, "GeometryNodeObjectInfo", "GeometryNodeInstancesToPoints",
                                  "GeometryNodePointsToVertices")
        info.inputs["Object"].default_value = obj
        attribute = reader.evaluated_get(context.evaluated_depsgraph_get()).data.attributes.get(name)
        values = [as_color(getattr(item, field.get(attribute.data_type, "value"), None))
                  for item in (attribute.data if attribute else [])]
    return values


def outermost(path: Path) -> int:
    return next((number - FIRST_ID for number in path[:-3:-1] if number >= FIRST_ID), -1)


def gives_color(instancer: Object, member: Object) -> bool:
    """Whether a placed collection has a property that the material of this member reads."""
    nodes = materials.instancer_attributes(slot.material for slot in member.material_slots)
    return any(as_color(instancer.get(node.attribute_name)) for node in nodes)


def is_base_color(node: Node) -> bool:
    links = [link for output in node.outputs for link in output.links]
    return all(link.to_node.type == "BSDF_PRINCIPLED" and link.to_socket.name == "Base Color" for link in links)


def read_colors(export: Export, instancer: Instancer) -> None:
    """The instances must have been numbered when they were found."""
    obj = instancer.obj
    for source, copies in instancer.copies.items():
        used = materials_of(source)
        nodes = materials.instancer_attributes(used)
        names = sorted({node.attribute_name for node in nodes})
        if not names:
            continue
        lost = f'The attribute "{names[0]}" does not reach the instances of "{source.name}" on "{obj.name}"'
        values = attribute_values(export.context, obj, names[0]) if has_node_tree(obj) else []
        usual = as_color(obj.get(names[0])) or as_color(source.original and source.original.get(names[0]))
        can_tint = all(map(is_base_color, nodes)) and all(materials.instancer_attributes([each]) for each in used)
        if len(names) > 1:
            export.warnings.add(f"{lost}, as its materials read several. Use one Instancer attribute.")
        elif not export.exporter.is_verge3d and not can_tint:
            export.warnings.add(f"{lost}. Link it straight to each Base Color, or use Verge3D's exporter.")
        elif not values and not usual:
            export.warnings.add(f"{lost}. Store it on the outermost instances, or as a property of the instancer.")
        else:
            by_index = dict(enumerate(values))
            copies.colors = [by_index.get(outermost(path)) or usual or MISSING for path in copies.paths]


def rewire(export: Export, sources: list[Source]) -> None:
    """Makes the materials of these sources read the object's colour, or be white so that a tint shows."""
    undo = export.undo
    for node in materials.instancer_attributes(each for source in sources for each in materials_of(source)):
        tree = node.id_data
        ends = [(link.from_socket, link.to_socket) for output in node.outputs for link in output.links]
        for start, end in ends:
            undo.callback(tree.links.new, start, end)
            tree.links.remove(end.links[0])
        if export.exporter.is_verge3d:
            info = tree.nodes.new("ShaderNodeObjectInfo")
            undo.callback(tree.nodes.remove, info)
            for start, end in ends:
                tree.links.new(info.outputs["Alpha" if start.name == "Alpha" else "Color"], end)
        else:
            for _, end in ends:
                change(undo, end, "default_value", (1.0, 1.0, 1.0, 1.0))
