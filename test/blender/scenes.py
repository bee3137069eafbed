"""What the Blender tests build their scenes from."""
import sys

import bpy
import numpy

# The glTF exporter of Blender 3.4 uses a name that Debian's NumPy no longer has.
if "bool" not in vars(numpy):
    numpy.bool = bool

ARGUMENTS = sys.argv[sys.argv.index("--") + 1:]


def clear():
    for obj in list(bpy.data.objects):
        if obj.type == "MESH":
            bpy.data.objects.remove(obj)


def add(kind, name, location=(0, 0, 0), **options):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(location=location, **options)
    bpy.context.object.name = name
    return bpy.context.object


def material(name):
    """The Principled node of Blender 3.4 has other inputs than today's engines expect."""
    made = bpy.data.materials.new(name)
    made.use_nodes = True
    nodes = made.node_tree.nodes
    nodes.remove(nodes["Principled BSDF"])
    made.node_tree.links.new(nodes.new("ShaderNodeBsdfDiffuse").outputs[0], nodes["Material Output"].inputs[0])
    return made


def empty(name, collection=None, **settings):
    obj = bpy.data.objects.new(name, None)
    (collection or bpy.context.scene.collection).objects.link(obj)
    for key, value in settings.items():
        setattr(obj, key, value)
    return obj


def move_to(obj, collection):
    for each in list(obj.users_collection):
        each.objects.unlink(obj)
    if collection:
        collection.objects.link(obj)
    return obj


def instance_on_points(surface, source=None, keep_surface=True):
    """Geometry Nodes put a source, or else a cone that exists only in the tree, on each vertex."""
    tree = bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
    tree.inputs.new("NodeSocketGeometry", "Geometry")
    tree.outputs.new("NodeSocketGeometry", "Geometry")
    new, link = tree.nodes.new, tree.links.new
    given, result = new("NodeGroupInput"), new("NodeGroupOutput")
    place, join = new("GeometryNodeInstanceOnPoints"), new("GeometryNodeJoinGeometry")
    if source:
        info = new("GeometryNodeObjectInfo")
        info.inputs["Object"].default_value = source
        info.inputs["As Instance"].default_value = True
        link(info.outputs["Geometry"], place.inputs["Instance"])
    else:
        paint = new("GeometryNodeSetMaterial")
        paint.inputs["Material"].default_value = material("Inside")
        link(new("GeometryNodeMeshCone").outputs["Mesh"], paint.inputs["Geometry"])
        link(paint.outputs[0], place.inputs["Instance"])
    for socket, low, high in (("Rotation", -3, 3), ("Scale", 0.1, 0.4)):
        random = new("FunctionNodeRandomValue")
        random.data_type = "FLOAT_VECTOR"
        random.inputs[0].default_value, random.inputs[1].default_value = [low] * 3, [high] * 3
        link(random.outputs[0], place.inputs[socket])
    link(given.outputs[0], place.inputs["Points"])
    link(place.outputs[0], join.inputs[0])
    if keep_surface:
        link(given.outputs[0], join.inputs[0])
    link(join.outputs[0], result.inputs[0])
    surface.modifiers.new("Scatter", "NODES").node_group = tree
    return surface


def export(path, exporter, **options):
    if exporter == "verge3d":
        bpy.context.scene.v3d_export.export_custom_props = True
        bpy.ops.export_scene.v3d_glb(filepath=path)
    else:
        bpy.ops.export_scene.gltf(filepath=path, export_extras=True, **options)
