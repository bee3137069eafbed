"""For the length of one export, turns the scene's instances into what the exporters write and the runtime reads."""
from collections import Counter
from contextlib import ExitStack
from typing import Any, Optional

import bpy
from bpy.types import Depsgraph, Object
from mathutils import Matrix

from . import colors, keys, materials, real_objects, table
from .archetypes import Archetypes
from .instances import Copies, Finder, Instancer, Source, direct_members, may_have_instances
from .temporary import Export, add_data, add_key, change, reveal

#: A collection that is placed so often gains from a batch.
LEAST_BATCHED = 4
DRAWN = {"MESH", "CURVE", "SURFACE", "FONT", "META"}


def ordinary_members(obj: Object) -> set[Object]:
    """The members of a placed collection that can be left to the exporter, which writes them as objects."""
    members = direct_members(obj)
    return {each for each in members if keys.spawned_root(each) not in members and not colors.gives_color(obj, each)}


def shows_itself(obj: Object, depsgraph: Depsgraph) -> bool:
    if obj.type != "MESH":
        return True
    evaluated = obj.evaluated_get(depsgraph)
    return bool(evaluated.data.polygons) and (obj.show_instancer_for_viewport or not evaluated.is_instancer)


def can_sleep(source: Source, template: Optional[Object]) -> bool:
    """A sleeping copy is meshes and nothing else, and has no parameters or traits of its own."""
    marker = None if keys.name_of(source.original, "prefab") else source.original
    if template is None or (marker and (keys.dotted_keys(marker, "a") or keys.dotted_keys(marker, "t"))):
        return False
    parts = (template, *template.children_recursive)
    return any(part.type in DRAWN or part.instance_collection for part in parts) and not any(
        part.type == "LIGHT" or keys.name_of(part, "row.of") or (part != template and keys.name_of(part, "archetype"))
        for part in parts)


def is_marked(obj: Object) -> bool:
    """What a marker shows in Blender only stands for its entity."""
    root = keys.spawned_root(obj)
    return root is not None and not keys.name_of(root, "prefab")


class Staging:
    def __init__(self, export: Export) -> None:
        self.export = export
        self.finder = Finder(export.undo)
        self.archetypes = Archetypes(export)
        self.instancers: list[Instancer] = []
        #: The objects that show only through their instances.
        self.undrawn: set[Object] = set()
        #: The sources that the exporter takes although the viewport does not show them.
        self.hidden: set[Object] = set()

    def run(self) -> None:
        export = self.export
        unseen = {obj for obj in export.objects if not obj.visible_get() and not keys.spawned_root(obj)}
        waiting = list(export.objects)
        while objects := [obj for obj in waiting if may_have_instances(obj) and not is_marked(obj)]:
            found = self.find(sorted(objects, key=lambda obj: str(obj.name)))
            self.hidden |= unseen & {obj for each in found for obj in each.originals}
            for instancer in found:
                if instancer.obj not in self.hidden:
                    self.write(instancer)
            self.instancers += found
            waiting, self.archetypes.arrivals = self.archetypes.arrivals, []
        colors.rewire(export, [source for each in self.instancers for source, copies in each.copies.items()
                               if copies.colors])
        self.batch_collections()
        for instancer in self.instancers:
            self.keep_from_doubling(instancer)
        if self.hidden:
            placed = [each.obj.name for each in self.instancers if each.members and each.obj not in self.hidden]
            holder = export.add_root(bpy.data.objects.new("Instances", None))
            holder["instanceTable"] = table.encode(fields=[], hidden=sorted(obj.name for obj in self.hidden),
                                                   placed=placed)

    def find(self, objects: list[Object]) -> list[Instancer]:
        context = self.export.context
        found = [Instancer(obj, ordinary_members(obj)) for obj in objects]
        has_colors = materials.instancer_attributes(bpy.data.materials)
        with ExitStack() as undo:
            reveal(undo, context, objects)
            for obj in filter(colors.has_node_tree, objects if has_colors else []):
                colors.number_instances(undo, obj)
            depsgraph = context.evaluated_depsgraph_get()
            self.finder.find(depsgraph, found)
            makers = {obj for each in found if each.copies for obj in (each.obj, *each.members)}
            self.undrawn |= {obj for obj in makers if may_have_instances(obj) and not shows_itself(obj, depsgraph)}
            for instancer in found if has_colors else []:
                colors.read_colors(self.export, instancer)
        return found

    def write(self, instancer: Instancer) -> None:
        export, obj = self.export, instancer.obj
        for modifier in obj.modifiers:
            makes_instances = modifier.type == "PARTICLE_SYSTEM" or any(
                node.type == "INSTANCE_ON_POINTS" for node in materials.nodes_in(getattr(modifier, "node_group", None)))
            if makes_instances and modifier.show_render and not modifier.show_viewport:
                export.warnings.add(f'The instances of the modifier "{modifier.name}" on "{obj.name}" are left out, as '
                                    "it is off in the viewport. Turn it on for the export.")
        if instancer.copies and not instancer.matrix.determinant():
            export.warnings.add(f'The instances of "{obj.name}" are left out, as its scale is 0. Export at a frame '
                                "where it has a size.")
            return
        groups = [group for source, copies in instancer.copies.items()
                  for group in self.place(instancer, source, copies)]
        if groups or (obj in self.undrawn and not keys.spawned_root(obj)):
            lod = keys.value_of(obj, "lod")
            field = {"name": obj.name + ".instances", "groups": groups,
                     "lod": lod if isinstance(lod, (int, float)) else None}
            holder = export.add_child(bpy.data.objects.new(obj.name + ".table", None), obj, Matrix.Identity(4))
            holder["instanceTable"] = table.encode(
                fields=[field] if groups else [], instancer=obj.name, undrawn=obj in self.undrawn,
                colorsAre="objectColor" if export.exporter.is_verge3d else "tint")

    def place(self, instancer: Instancer, source: Source, copies: Copies) -> list[dict[str, Any]]:
        """Gives the groups of the table, for copies that sleep."""
        export, obj, original = self.export, instancer.obj, source.original
        in_template = keys.spawned_root(obj) is not None
        matrices = copies.matrices
        if source.is_spawned:
            name, template = self.archetypes.name_of(source), self.archetypes.template_of(source)
            is_placed = obj.instance_type == "COLLECTION" and len(matrices) <= real_objects.MOST_PARTS
            if in_template or is_placed or not can_sleep(source, template):
                real_objects.add_markers(export, instancer, source, copies, name)
                return []
            if not keys.name_of(original, "prefab"):
                matrices = [matrix @ real_objects.pose_of(template) for matrix in matrices]
        elif source.mesh is None:
            export.warnings.add(f'The instances of "{source.name}" on "{obj.name}" are left out, as it is no mesh. '
                                "Make it a template.")
            return []
        elif in_template or (len(matrices) == 1 and original in direct_members(obj)):
            real_objects.add_parts(export, instancer, source, copies)
            return []
        elif original and (original.find_armature() or (original.animation_data and original.animation_data.action)):
            export.warnings.add(f'The animation of "{source.name}" is left out of its instances on "{obj.name}". '
                                "Make it a template, and the copies play it when they wake.")
        return table.groups_of(self.archetypes.name_of(source), matrices, copies.colors, instancer.matrix,
                               export.exporter.y_up)

    def batch_collections(self) -> None:
        placed = [each.obj for each in self.instancers if each.members and each.obj not in self.hidden]
        counts = Counter(obj.instance_collection for obj in placed)
        for obj in placed:
            if counts[obj.instance_collection] >= LEAST_BATCHED:
                add_key(self.export.undo, obj, "instKey", obj.instance_collection.name)

    def keep_from_doubling(self, instancer: Instancer) -> None:
        """The exporter must not write what has been written for it, nor a mesh that Blender does not show."""
        undo, obj = self.export.undo, instancer.obj
        expands = not self.export.exporter.is_verge3d
        for system in obj.particle_systems if expands else []:
            if system.settings.render_type in ("OBJECT", "COLLECTION"):
                change(undo, system.settings, "render_type", "NONE")
        if obj.instance_type in ("VERTS", "FACES") or obj in self.hidden:
            change(undo, obj, "instance_type", "NONE")
        elif obj.instance_type == "COLLECTION" and obj.instance_collection:
            collection = obj.instance_collection
            kept = {each for each in instancer.members
                    if each.children or not (each in self.undrawn or expands and each.instance_collection)}
            if kept != set(collection.all_objects if expands else collection.objects):
                members = add_data(undo, bpy.data.collections, bpy.data.collections.new(collection.name))
                members.instance_offset = collection.instance_offset
                for member in sorted(kept, key=lambda each: str(each.name)):
                    members.objects.link(member)
                change(undo, obj, "instance_collection", members)
            if expands and obj in self.export.parents:
                # Blender's exporter moves the children of a placed collection twice.
                inner = self.export.add_child(bpy.data.objects.new(obj.name + ".members", None), obj, Matrix())
                inner.instance_type, inner.instance_collection = "COLLECTION", obj.instance_collection
                change(undo, obj, "instance_type", "NONE")
        if obj in self.undrawn and keys.spawned_root(obj):
            nothing = add_data(undo, bpy.data.meshes, bpy.data.meshes.new(obj.name))
            for material in obj.data.materials:
                nothing.materials.append(material)
            for key in obj.data.keys():
                nothing[key] = obj.data[key]
            for modifier in obj.modifiers:
                change(undo, modifier, "show_viewport", False)
            change(undo, obj, "data", nothing)
