"""Exports four instances whose colour is their position, and two placed collections that each give a colour."""
import json

import bpy
from scenes import ARGUMENTS, add, clear, collection, export, grid, instance_on_points, move_to, place, state

folder, exporter = ARGUMENTS
clear()
paint = bpy.data.materials.new("Sugar")
paint.use_nodes = True
nodes, link = paint.node_tree.nodes, paint.node_tree.links.new
attribute = nodes.new("ShaderNodeAttribute")
attribute.attribute_type, attribute.attribute_name = "INSTANCER", "flavour"
if exporter == "verge3d":
    nodes.remove(nodes["Principled BSDF"])
    glow = nodes.new("ShaderNodeEmission")
    link(attribute.outputs["Color"], glow.inputs["Color"])
    link(glow.outputs[0], nodes["Material Output"].inputs[0])
else:
    link(attribute.outputs["Color"], nodes["Principled BSDF"].inputs["Base Color"])

box = collection("Box")
sweet = move_to(add("uv_sphere", "Sweet", radius=1.5), box)
sweet.data.materials.append(paint)
tray = grid("Tray", 0, cells=1)
for vertex, at in zip(tray.data.vertices, ((1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0))):
    vertex.co = at
instance_on_points(tray, sweet, keep_surface=False, color_name="flavour").scale = (4, 4, 4)
for x, flavour in ((-8, (1.0, 0.0, 1.0)), (-4, (0.0, 1.0, 1.0))):
    place(f"Box{x}", box, (x, 0, 0))["flavour"] = flavour
bpy.context.scene.view_settings.view_transform = "Standard"

before = state()
export(f"{folder}/scene.glb", exporter)
with open(f"{folder}/expected.json", "w") as file:
    json.dump({"unchanged": state() == before}, file)
