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


def collection(name, linked=False):
    made = bpy.data.collections.new(name)
    if linked:
        bpy.context.scene.collection.children.link(made)
    return made


def painted(kind, name, location=(0, 0, 0), **options):
    """Its material has its name."""
    obj = add(kind, name, location, **options)
    obj.data.materials.append(material(name))
    return obj


def grid(name, x, y=0, cells=2):
    return painted("grid", name, (x, y, 0), x_subdivisions=cells, y_subdivisions=cells, size=3)


def place(name, what, location):
    return empty(name, instance_type="COLLECTION", instance_collection=what, location=location)


def state():
    """All that an export must leave as it was."""
    bpy.context.view_layer.update()
    objects = [(obj.name, obj.data and obj.data.name, obj.instance_type, obj.instance_collection,
                [(each.name, each.show_viewport) for each in obj.modifiers], sorted(set(obj.keys()) - {"v3d"}),
                obj.hide_render, obj.hide_viewport, obj.visible_get(), len(obj.users_collection),
                [each.settings.render_type for each in obj.particle_systems],
                obj.animation_data and (obj.animation_data.action, obj.animation_data.use_nla,
                                        len(obj.animation_data.nla_tracks)),
                obj.pose and [bone.location[:] for bone in obj.pose.bones]) for obj in bpy.data.objects]
    links = [sorted((link.from_node.name, link.to_node.name) for link in each.node_tree.links)
             for each in bpy.data.materials if each.node_tree]
    data = bpy.data
    return [objects, links, [len(each) for each in (data.meshes, data.collections, data.actions, data.node_groups)]]


def instance_on_points(surface, source=None, keep_surface=True, color_name=None):
    """Geometry Nodes put an object, a collection, or else a cone that exists only in the tree, on each vertex.

    With a `color_name`, the instances store their position under it.
    """
    tree = bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
    for side, sockets in (("INPUT", "inputs"), ("OUTPUT", "outputs")):
        if bpy.app.version >= (4, 0):
            tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
        else:
            getattr(tree, sockets).new("NodeSocketGeometry", "Geometry")
    new, link = tree.nodes.new, tree.links.new
    given, result = new("NodeGroupInput"), new("NodeGroupOutput")
    place, join = new("GeometryNodeInstanceOnPoints"), new("GeometryNodeJoinGeometry")
    if isinstance(source, bpy.types.Collection):
        info = new("GeometryNodeCollectionInfo")
        info.inputs["Collection"].default_value = source
        link(info.outputs[0], place.inputs["Instance"])
    elif source:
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
    if color_name:
        store = new("GeometryNodeStoreNamedAttribute")
        store.data_type, store.domain, store.inputs["Name"].default_value = "FLOAT_COLOR", "INSTANCE", color_name
        tree.links.remove(place.outputs[0].links[0])
        link(place.outputs[0], store.inputs[0])
        link(new("GeometryNodeInputPosition").outputs[0],
             next(each for each in store.inputs if each.name == "Value" and each.enabled))
        link(store.outputs[0], join.inputs[0])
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
