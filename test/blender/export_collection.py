"""Has Check fix the exporter of a collection, which then exports an island at its centre. Blender 4.2 or later."""
import json

import bpy
from scenes import ARGUMENTS, clear, collection, grid, instance_on_points, move_to, painted
from verge3d_prefab import operators

folder = ARGUMENTS[0]
clear()
island = collection("Island", linked=True)
move_to(instance_on_points(grid("Ground", 10), move_to(painted("cube", "Rock"), None)), island)
bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection.children["Island"]
bpy.ops.collection.exporter_add(name="IO_FH_gltf2")
options = island.exporters[0].export_properties
options.filepath, options.at_collection_center = f"{folder}/scene.glb", True
bpy.ops.prefab.check()
found = [[each.code, each.object] for each in operators.findings[0]]
bpy.ops.prefab.fix(index=0)
bpy.ops.collection.export_all()
with open(f"{folder}/expected.json", "w") as file:
    json.dump({"found": found, "left": len(operators.findings[0])}, file)
