"""Writes the instances that cannot be sleeping copies: as markers, as objects, or joined into one mesh."""
import bmesh
import bpy
import numpy as np
from bpy.types import Mesh, Object
from mathutils import Matrix

from . import keys, materials
from .archetypes import plain_copy
from .instances import Copies, Instancer, Source
from .temporary import Export, add_data

#: More instances of one mesh in a template are joined, as each entity would have an object for each.
MOST_PARTS = 64
#: The time that Verge3D's exporter takes grows with the square of the number of objects.
MOST_MARKERS = 2000
MOST_JOINED_VERTICES = 5_000_000


def pose_of(template: Object) -> Matrix:
    """The rotation and scale that an entity has on top of its marker's."""
    return template.matrix_world.to_3x3().to_4x4()


def is_hidden(obj: Object) -> bool:
    return bool(obj.hide_render or any(each.hide_render for each in obj.users_collection))


def hides_children(instancer: Object) -> bool:
    """Entities show the root of their template always, and a hidden part only if all parts are hidden."""
    parts = instancer.children_recursive if keys.name_of(instancer, "prefab") else []
    return is_hidden(instancer) and all(map(is_hidden, parts))


def add_markers(export: Export, instancer: Instancer, source: Source, copies: Copies, archetype: str) -> None:
    obj, original = instancer.obj, source.original
    assert original
    if is_hidden(obj) and export.exporter.is_verge3d and not keys.spawned_root(obj):
        export.warnings.add(f'"{obj.name}" is hidden in renders, so its instances of "{source.name}" are left out.')
        return
    if len(copies.matrices) > MOST_MARKERS:
        export.warnings.add(f'Only {MOST_MARKERS} instances of "{source.name}" on "{obj.name}" are exported, as each '
                            "has to be an entity. Make fewer, or use a template that has only meshes.")
    if copies.colors and export.exporter.is_verge3d:
        export.warnings.add(f'The instances of "{source.name}" on "{obj.name}" are entities, which take no Instancer '
                            "attribute. Use a parameter and a variant.")
    is_template = keys.name_of(original, "prefab")
    own = {} if is_template else {key: original[key] for key in original.keys() if key != "v3d"}
    own.update({key: obj[key] for key in keys.dotted_keys(obj, "a") if obj.instance_type == "COLLECTION"})
    own.pop(keys.spelling(original, "archetype"), None)
    to_local = instancer.matrix.inverted()
    unposed = pose_of(original).inverted_safe() if is_template else Matrix.Identity(4)
    for index, matrix in enumerate(copies.matrices[:MOST_MARKERS]):
        marker = bpy.data.objects.new(f"{obj.name}.{archetype}.{index}", None)
        export.add_child(marker, obj, to_local @ matrix @ unposed)
        for key, value in {**own, "archetype": archetype}.items():
            marker[key] = value
        if copies.colors and not export.exporter.is_verge3d:
            marker["t.tint"] = copies.colors[index][:3]


def join(export: Export, mesh: Mesh, matrices: list[Matrix]) -> Mesh:
    mirrored = add_data(export.undo, bpy.data.meshes, mesh.copy())
    mirrored.flip_normals()
    together = bmesh.new()
    for matrix in matrices:
        together.from_mesh(mirrored if matrix.is_negative else mesh)
    joined = add_data(export.undo, bpy.data.meshes, mesh.copy())
    together.to_mesh(joined)
    together.free()
    points = np.empty(len(mesh.vertices) * 3, dtype=np.float32)
    mesh.vertices.foreach_get("co", points)
    values = np.array([[row[:] for row in matrix] for matrix in matrices], dtype=np.float32)
    placed = points.reshape(-1, 3) @ values[:, :3, :3].transpose(0, 2, 1) + values[:, None, :3, 3]
    joined.vertices.foreach_set("co", placed.ravel())
    joined.update()
    return joined


def add_parts(export: Export, instancer: Instancer, source: Source, copies: Copies) -> None:
    """Makes the instances of a mesh children of their instancer."""
    assert source.mesh
    obj = instancer.obj
    to_local = instancer.matrix.inverted()
    matrices = [to_local @ matrix for matrix in copies.matrices]
    colors = copies.colors
    if len(matrices) > MOST_PARTS:
        about = f'The {len(matrices)} instances of "{source.name}" on "{obj.name}"'
        if len(matrices) * len(source.mesh.vertices) > MOST_JOINED_VERTICES:
            export.warnings.add(f"{about} are left out, as they are too heavy for a template. Make fewer.")
            return
        if materials.differs_by_object(list(source.mesh.materials)):
            export.warnings.add(f"{about} are joined into one mesh, as they are in a template. So they share Object "
                                "Info, object coordinates and the first one's Instancer attribute. Use UV maps.")
        source = Source(source.name, source.original, join(export, source.mesh, matrices))
        matrices = [Matrix.Identity(4)]
    hidden = hides_children(obj)
    for index, matrix in enumerate(matrices):
        part = export.add_child(plain_copy(source), obj, matrix)
        part.name = f"{obj.name}.{source.name}" + (f".{index}" if len(matrices) > 1 else "")
        part.hide_render = hidden and export.exporter.is_verge3d
        if keys.value_of(part, "instKey") is None:
            part["instKey"] = source.name
        if colors and export.exporter.is_verge3d:
            part.color = colors[index]
        elif colors:
            part["t.tint"] = colors[index][:3]
