"""The mistakes that depend on which exporters a file uses."""
from functools import partial
from typing import Any, Iterator

import bpy
from bpy.types import Material, Object, Scene

from . import keys, materials
from .finding import Finding

SETTINGS = "glTF2ExportSettings"

#: The file that Blender's exporter last wrote without custom properties. It remembers nothing unless it is asked to.
exported_without_keys: list[str] = []


def collection_exporters(scene: Scene) -> list[tuple[str, Any]]:
    """The name of each collection that has a glTF exporter, and its options."""
    collections = (scene.collection, *scene.collection.children_recursive)
    return [(each.name, exporter.export_properties) for each in collections
            for exporter in getattr(each, "exporters", []) if hasattr(exporter.export_properties, "export_extras")]


def uses_file_exporter(scene: Scene) -> bool:
    is_the_only_one = not hasattr(scene, "v3d_export") and not collection_exporters(scene)
    return is_the_only_one or SETTINGS in scene or bpy.data.filepath in exported_without_keys


def remember_extras(scene: Scene, options: dict[str, Any]) -> None:
    scene[SETTINGS] = {**options, "export_extras": True}


def check_export(scene: Scene, first_scene: Scene) -> Iterator[Finding]:
    settings = getattr(first_scene, "v3d_export", None)
    if settings is not None and not settings.export_custom_props:
        yield Finding("no-custom-props", "", "Export Custom Props is off, so no key reaches the browser.",
                      "Turn it on", partial(setattr, settings, "export_custom_props", True))
    options = scene[SETTINGS].to_dict() if SETTINGS in scene else {}
    if uses_file_exporter(scene) and not options.get("export_extras"):
        yield Finding("no-custom-props", "", "The glTF exporter is not set to include Custom Properties.",
                      "Include them", partial(remember_extras, scene, options))
    for name, properties in collection_exporters(scene):
        if not properties.export_extras:
            yield Finding("no-custom-props", name, "The exporter of this collection does not include Custom "
                          "Properties.", "Include them", partial(setattr, properties, "export_extras", True))


def cutouts(material: Material) -> list[Any]:
    """The links that take the alpha of a material straight from an image."""
    alphas = [node.inputs["Alpha"] for node in materials.used_nodes([material], "BSDF_PRINCIPLED")]
    for mix in materials.used_nodes([material], "MIX_SHADER"):
        if any(link.from_node.type == "BSDF_TRANSPARENT" for each in mix.inputs[1:] for link in each.links):
            alphas.append(mix.inputs[0])
    return [link for alpha in alphas for link in alpha.links if link.from_node.type == "TEX_IMAGE"]


def is_blended(material: Material, scene: Scene) -> bool:
    """From 4.2 on, Blender's exporter goes by the nodes, and Verge3D's by a setting of its own."""
    if bpy.app.version < (4, 2):
        return material.blend_method == "BLEND" or material.blend_method == "HASHED" and not hasattr(material, "v3d")
    if uses_file_exporter(scene) or collection_exporters(scene):
        return True
    return material.v3d.blend_method in ("AUTO", "BLEND")


def clip_alpha(material: Material, scene: Scene) -> None:
    if bpy.app.version < (4, 2):
        material.blend_method = material.shadow_method = "CLIP"
        return
    if hasattr(material, "v3d"):
        material.v3d.blend_method = "CLIP"
    for link in cutouts(material) if uses_file_exporter(scene) or collection_exporters(scene) else []:
        tree, start, end = link.from_node.id_data, link.from_socket, link.to_socket
        step = tree.nodes.new("ShaderNodeMath")
        step.operation, step.label, step.location = "ROUND", "Alpha Clip", (start.node.location + end.node.location) / 2
        tree.links.new(start, step.inputs[0])
        tree.links.new(step.outputs[0], end)


def repeated_materials(objects: list[Object]) -> set[Material]:
    """Those of what is scattered, instanced by a key, or an instance in the viewport."""
    templates = keys.templates(objects)
    roots = {templates[name] for obj in objects for name in keys.scattered(obj) if name in templates}
    roots |= {obj for obj in objects if keys.name_of(obj, "instKey")}
    found = {material for root in roots for material in materials.materials_below(root)}
    seen = set()
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        drawn = instance.object
        if instance.is_instance and drawn.type == "MESH" and drawn.data.as_pointer() not in seen:
            seen.add(drawn.data.as_pointer())
            found |= {slot.material.original for slot in drawn.material_slots if slot.material}
    return found


def check_foliage(scene: Scene) -> Iterator[Finding]:
    for material in sorted(repeated_materials(list(scene.objects)), key=lambda each: str(each.name)):
        if cutouts(material) and is_blended(material, scene):
            yield Finding("blended-foliage", material.name, "This material would export as blended. Many copies of "
                          "it are slow, and overlap in the wrong order.", "Use Alpha Clip",
                          None if material.library else partial(clip_alpha, material, scene))
