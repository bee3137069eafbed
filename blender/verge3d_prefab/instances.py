"""Finds the instances that the viewport shows and no exporter should write as objects."""
from dataclasses import dataclass, field
from typing import Any, Callable, Optional

import bpy
from bpy.types import Depsgraph, Mesh, Object
from mathutils import Matrix

from . import keys

#: Fills a persistent id past the instance's depth.
UNUSED = 2 ** 31 - 1
CURVES = {"CURVE", "SURFACE", "FONT", "META"}


@dataclass(eq=False)
class Source:
    """One thing that is instanced. `mesh` is a copy of it as it is drawn, which the finder's caller must remove."""

    name: str
    mesh: Mesh
    #: None for geometry that exists only inside a node tree.
    original: Optional[Object]


@dataclass
class Found:
    sources: list[Source] = field(default_factory=list)
    #: By instancer and source, the world matrices.
    matrices: dict[Object, dict[Source, list[Matrix]]] = field(default_factory=dict)
    #: The names of instanced objects that are no meshes, such as lights.
    left_out: set[str] = field(default_factory=set)


def depth_of(instance: Any) -> int:
    return sum(each != UNUSED for each in instance.persistent_id)


def direct_members(instancer: Object) -> set[Object]:
    """Both exporters write these as ordinary objects."""
    collection = instancer.instance_collection if instancer.instance_type == "COLLECTION" else None
    return set(collection.objects) if collection else set()


def is_exported_anyway(instance: Any, instancer: Object, members: set[Object]) -> bool:
    """A direct member of a collection is, and so is a curve, whose mesh Blender lists as its instance."""
    original = instance.object.original
    if original != instancer and original not in members:
        return False
    own_depth = 0 if original == instancer else 1
    return depth_of(instance) <= own_depth + (original.type in CURVES)


def copy_source(instance: Any, depsgraph: Depsgraph) -> Source:
    drawn = instance.object
    original = drawn.original
    # Geometry of a node tree is lent the object that has the tree.
    is_own = original.type in CURVES or original.evaluated_get(depsgraph).data == drawn.data
    is_own = is_own and original != instance.parent.original
    materials = [slot.material and slot.material.original for slot in drawn.material_slots]
    mesh = bpy.data.meshes.new_from_object(drawn)
    for index, material in enumerate(materials[:len(mesh.materials)]):
        mesh.materials[index] = material
    return Source(original.name if is_own else original.name + ".geometry", mesh, original if is_own else None)


def find_instances(depsgraph: Depsgraph, is_wanted: Callable[[Object], bool], found: Found) -> None:
    """It fills `found` as it goes, so that the caller can clean up after a failure."""
    sources: dict[tuple[int, int], Source] = {}
    #: By the address of an instancer: itself, its direct members if it may have any, and its matrices if it is wanted.
    instancers: dict[int, tuple[Object, Optional[set[Object]], Optional[dict[Source, list[Matrix]]]]] = {}
    for instance in depsgraph.object_instances:
        if not instance.is_instance:
            continue
        parent = instance.parent
        if parent.as_pointer() not in instancers:
            original = parent.original
            members = direct_members(original)
            instancers[parent.as_pointer()] = (original, members if members or original.type in CURVES else None,
                                               {} if is_wanted(original) else None)
        instancer, own, matrices = instancers[parent.as_pointer()]
        drawn = instance.object
        if matrices is None or (own is not None and is_exported_anyway(instance, instancer, own)):
            continue
        if drawn.type != "MESH":
            if drawn.type not in CURVES and drawn.type not in ("EMPTY", "ARMATURE"):
                found.left_out.add(drawn.name)
            continue
        if not instance.show_self:
            continue
        key = (drawn.data.as_pointer(), drawn.original.as_pointer())
        if key not in sources:
            sources[key] = copy_source(instance, depsgraph)
            found.sources.append(sources[key])
        matrices.setdefault(sources[key], []).append(instance.matrix_world.copy())

    for instancer, _, matrices in instancers.values():
        kept = without_parts(matrices or {})
        if kept:
            found.matrices[instancer] = kept


def without_parts(matrices: dict[Source, list[Matrix]]) -> dict[Source, list[Matrix]]:
    """Leaves out what has no faces, and the children of a template that is instanced too: its copies have them."""
    roots = {source.original for source in matrices if source.original and keys.name_of(source.original, "prefab")}
    return {source: rows for source, rows in matrices.items()
            if source.mesh.polygons and not (source.original and roots.intersection(keys.ancestors(source.original)))}
