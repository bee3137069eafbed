"""Presses the panel's buttons, makes each mistake that the check knows, has it fixed, and exports the result."""
import json

import bpy
from scenes import ARGUMENTS, add, clear, empty, export
from verge3d_prefab import operators

folder, exporter = ARGUMENTS
prefab = bpy.ops.prefab
clear()

add("uv_sphere", "Ball", (0, 9, 0))
prefab.make_template()
for key in ("instKey", "lod", "pool.size"):
    prefab.toggle(key=key)
prefab.add_key(head="a", name="health.max", value="40")
prefab.add_key(head="a", name="code", value="007")
prefab.add_key(head="t", name="round")
bpy.context.scene.cursor.location = (1, 2, 3)
prefab.add_marker(archetype="ball")

part = add("cube", "Lid", (0, 0, 1), size=0.3)
part.parent = bpy.data.objects["Ball"]
prefab.bind(key="bind.visible")
prefab.add_fitting(key="socket", kind="cap")
bpy.context.view_layer.objects.active = empty("RowStart", location=(-9, 0, 0))
for obj in bpy.context.selected_objects:
    obj.select_set(False)
empty("RowEnd", location=(-5, 0, 0)).select_set(True)
prefab.add_row(archetype="ball")

ground = add("grid", "Ground", size=20)
paint = ground.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
for vertex, item in zip(ground.data.vertices, paint.data):
    item.color = [float(vertex.co.x > 0)] * 3 + [1]
material = bpy.data.materials.new("Soil")
material.use_nodes = True
node = material.node_tree.nodes.new("ShaderNodeVertexColor")
node.layer_name = "Paint"
material.node_tree.links.new(node.outputs[0], material.node_tree.nodes["Principled BSDF"].inputs[0])
ground.data.materials.append(material)
prefab.add_scatter(archetype="ball")
ground["scatter.count"], ground["scatter.density"] = 200, "Pant"

empty("Typo")["archtype"] = "ball"
empty("Wrong")["archetype"] = "Bal"
empty("Copy")["prefab"] = "ball"
messy = empty("Messy")
messy["a..x"], messy["a.speed"], messy["a.speed.max"], messy["instKey"], messy["pool.size"] = 1, 1, 2, "", 10 ** 6
wrong = empty("Values")
wrong["pool.whenFull"], wrong["pool.max"], wrong["lod"], wrong["pool.prewarm"] = "Recycle", "many", -2.0, 7
empty("Twice")["instKey"], bpy.data.objects["Twice"]["instKye"] = "a", "b"
ground["scatter.scale"], ground["scatter"] = [0.0, 1.0], "bal, ball"
leaves = bpy.data.materials.new("Leaves")
leaves.use_nodes, leaves.blend_method = True, "BLEND"
image = leaves.node_tree.nodes.new("ShaderNodeTexImage")
image.image = bpy.data.images.new("Leaf", 4, 4, alpha=True)
image.image.pixels[3] = 0
image.image.pack()
leaves.node_tree.links.new(image.outputs["Alpha"], leaves.node_tree.nodes["Principled BSDF"].inputs["Alpha"])
bpy.data.objects["Ball"].data.materials.append(leaves)
empty("Inner", parent=bpy.data.objects["Ball"])["archetype"] = "ball"
bpy.ops.object.armature_add()
rig = bpy.context.object
skin = add("cube", "Skin")
skin.parent, skin["prefab"] = rig, "hero"
skin.modifiers.new("Armature", "ARMATURE").object = rig

prefab.check()
found = [[each.code, each.object] for each in operators.findings[0]]
for _ in found:
    if operators.findings[0]:
        prefab.fix(index=0)
left = [each.message for each in operators.findings[0]]
bpy.data.objects.remove(skin)
# The keys are all that the export needs.
bpy.ops.preferences.addon_disable(module="verge3d_prefab")
export(f"{folder}/scene.glb", exporter)
with open(f"{folder}/expected.json", "w") as file:
    json.dump({"found": found, "left": left, "hero": rig.get("prefab")}, file)
