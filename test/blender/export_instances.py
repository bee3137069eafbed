"""Exports every kind of instancing, and writes what Blender draws beside it."""
import json

import bpy
from mathutils import Matrix
from scenes import ARGUMENTS, add, clear, collection, empty, export, instance_on_points, material, move_to, state

folder, exporter = ARGUMENTS
clear()


def grid(name, x):
    return add("grid", name, (x, 0, 0), x_subdivisions=2, y_subdivisions=2, size=3)


library = collection("Library", linked=True)
hidden = add("cube", "Hidden", (0, 20, 0))
hidden.modifiers.new("Bevel", "BEVEL")
hidden.data.materials.append(material("Bark"))
hidden.hide_set(True)
hidden.hide_render = True
tree = move_to(add("cone", "Tree", (3, 20, 0), rotation=(0.3, 0, 0)), library)
tree["prefab"], tree["a.wood"] = "tree", 3
bpy.context.view_layer.layer_collection.children["Library"].exclude = True

instance_on_points(grid("OfHidden", -12), hidden).rotation_euler.x = 0.4
instance_on_points(grid("OfExcluded", -8), tree).scale = (-1, 2, 1)
instance_on_points(grid("OfNowhere", -4), move_to(add("ico_sphere", "Nowhere"), None))
instance_on_points(grid("OfNodes", 0), keep_surface=False)

for name, kind, x in (("Vertices", "VERTS", 4), ("Faces", "FACES", 8)):
    parent = grid(name, x)
    parent.instance_type = kind
    add("cube", name + "Child", size=0.3).parent = parent

emitter = grid("Emitter", 12)
settings = emitter.modifiers.new("Hair", "PARTICLE_SYSTEM").particle_system.settings
settings.type, settings.count, settings.render_type, settings.instance_object = "HAIR", 7, "OBJECT", hidden

inner, outer = collection("Inner"), collection("Outer")
move_to(add("cylinder", "Post", (1, 0, 0), radius=0.2), inner)
move_to(add("cube", "Base", size=0.5), outer)
for x in (-1, 1):
    empty(f"Nest{x}", outer, instance_type="COLLECTION", instance_collection=inner, location=(x, 1, 0))
empty("Fence", instance_type="COLLECTION", instance_collection=outer, location=(0, -6, 0), rotation_euler=(0, 0, 1))
bpy.ops.object.text_add(location=(-6, -6, 0))
plain = material("Plain")
for data in (*bpy.data.meshes, *bpy.data.curves):
    if not data.materials:
        data.materials.append(plain)


def drawn():
    """By instancer: each instance's matrix, with Y up and by column, and its number of triangles."""
    up = Matrix(((1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)))
    found = {}
    for each in bpy.context.evaluated_depsgraph_get().object_instances:
        if each.is_instance and each.object.type == "MESH" and each.object.name not in ("Base", "Text"):
            matrix = (up @ each.matrix_world @ up.transposed()).transposed()
            triangles = sum(len(face.vertices) - 2 for face in each.object.data.polygons)
            found.setdefault(each.parent.name + ".instances", []).append([*sum(map(list, matrix), []), triangles])
    return found


before = [state(), drawn()]
export(f"{folder}/scene.glb", exporter)
unchanged = [state(), drawn()] == before
bpy.data.objects["OfNodes"].location.z = 5
bpy.context.view_layer.update()
export(f"{folder}/moved.glb", exporter, use_visible=True)
with open(f"{folder}/expected.json", "w") as file:
    json.dump({"scene": before[-1], "moved": drawn(), "unchanged": unchanged}, file)
