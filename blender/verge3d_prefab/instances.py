"""Finds the instances that the viewport shows, but for those that an exporter writes by itself."""
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Optional

import bpy
from bpy.types import Depsgraph, Mesh, Object
from mathutils import Matrix

from . import keys
from .temporary import add_data

#: Fills a persistent id past the instance's depth.
UNUSED = 2 ** 31 - 1
CURVES = {"CURVE", "SURFACE", "FONT", "META"}

#: The numbers that lead from an instance out to its instancer. Those of what it lies in are its last ones.
Path = tuple[int, ...]


@dataclass(eq=False)
class Source:
    """One thing that is instanced."""

    name: str
    #: None for geometry that exists only inside a node tree.
    original: Optional[Object]
    #: A copy of it as it is drawn. None for a template, a marker, and what is no mesh.
    mesh: Optional[Mesh] = None
    is_spawned: bool = False


@dataclass
class Copies:
    #: In the world.
    matrices: list[Matrix] = field(default_factory=list)
    paths: list[Path] = field(default_factory=list)
    #: Red, green, blue and alpha for each, if its material reads a colour from the instancer.
    colors: Optional[list[tuple[float, ...]]] = None


@dataclass
class Instancer:
    obj: Object
    #: The members of its collection that the exporter writes as ordinary objects.
    members: set[Object]
    matrix: Matrix = field(default_factory=Matrix)
    copies: dict[Source, Copies] = field(default_factory=dict)
    #: Every object that it shows an instance of.
    originals: set[Object] = field(default_factory=set)
    #: The instances of templates, of markers and of their parts.
    spawned: dict[Path, Object] = field(default_factory=dict)


def may_have_instances(obj: Object) -> bool:
    return bool(obj.instance_type != "NONE" or obj.particle_systems
                or any(modifier.type == "NODES" for modifier in obj.modifiers))


def direct_members(obj: Object) -> set[Object]:
    collection = obj.instance_collection if obj.instance_type == "COLLECTION" else None
    return set(collection.objects) if collection else set()


class Finder:
    """It remembers the sources, so that several instancers share one copy of each."""

    def __init__(self, undo: ExitStack) -> None:
        self.undo = undo
        self.sources: dict[tuple[int, int], Source] = {}
        self.root_of = lru_cache(maxsize=None)(keys.spawned_root)

    def find(self, depsgraph: Depsgraph, instancers: list[Instancer]) -> None:
        by_address = {each.obj.as_pointer(): each for each in instancers}
        # The address of evaluated data means nothing after another evaluation.
        self.sources.clear()
        for each in instancers:
            each.matrix = each.obj.evaluated_get(depsgraph).matrix_world.copy()
        for instance in depsgraph.object_instances:
            instancer = by_address.get(instance.parent.original.as_pointer()) if instance.is_instance else None
            if instancer:
                self.note(instance, instancer, depsgraph)
        for each in instancers:
            drop_contents(each)

    def note(self, instance: Any, instancer: Instancer, depsgraph: Depsgraph) -> None:
        drawn = instance.object
        original = drawn.original
        path = tuple(instance.persistent_id)
        path = path[:path.index(UNUSED)] if UNUSED in path else path
        key = (drawn.data.as_pointer() if drawn.data else 0, original.as_pointer())
        source = self.sources.get(key)
        if source is None:
            source = self.sources[key] = self.read_source(instance, depsgraph)
        if source.original:
            instancer.originals.add(original)
            if self.root_of(original):
                instancer.spawned[path] = original
        # Blender lists the mesh of a curve as an instance inside it.
        own_depth = (original != instancer.obj) + (original.type in CURVES)
        if len(path) <= own_depth and (original in instancer.members or original == instancer.obj
                                       and original.type in CURVES):
            return
        if source.is_spawned or (instance.show_self and drawn.type not in ("EMPTY", "ARMATURE", *CURVES)):
            copies = instancer.copies.get(source) or instancer.copies.setdefault(source, Copies())
            copies.matrices.append(instance.matrix_world.copy())
            copies.paths.append(path)

    def read_source(self, instance: Any, depsgraph: Depsgraph) -> Source:
        drawn = instance.object
        original = drawn.original
        # Geometry of a node tree is lent the object that has the tree.
        is_own = original.type in CURVES or original.evaluated_get(depsgraph).data == drawn.data
        if not is_own or original == instance.parent.original:
            source = Source(original.name + ".geometry", None)
        else:
            source = Source(original.name, original, is_spawned=keys.is_spawned(original))
        if drawn.type == "MESH" and not source.is_spawned:
            materials = [slot.material and slot.material.original for slot in drawn.material_slots]
            mesh = source.mesh = add_data(self.undo, bpy.data.meshes, bpy.data.meshes.new_from_object(drawn))
            for index, material in enumerate(materials[:len(mesh.materials)]):
                mesh.materials[index] = material
        return source


def drop_contents(instancer: Instancer) -> None:
    """An entity brings the parts of its template, and the instances on them. What has no faces goes too."""
    roots = {source.original for source in instancer.copies if source.is_spawned}

    @lru_cache(maxsize=None)
    def is_part(obj: Optional[Object]) -> bool:
        return obj is not None and not roots.isdisjoint(keys.ancestors(obj))

    covered = {path for path, obj in instancer.spawned.items() if obj in roots or is_part(obj)}
    for source, copies in list(instancer.copies.items()):
        if covered:
            kept = [i for i, path in enumerate(copies.paths)
                    if not any(path[depth:] in covered for depth in range(1, len(path)))]
            copies.matrices, copies.paths = [copies.matrices[i] for i in kept], [copies.paths[i] for i in kept]
        if not copies.paths or is_part(source.original) or (source.mesh and not source.mesh.polygons):
            del instancer.copies[source]
