"""Prints the seconds that an export takes: of instances on the vertices of a grid, or of separate objects."""
import time

import bpy
from scenes import ARGUMENTS, add, clear, export, instance_on_points

path, exporter, kind, count = ARGUMENTS
clear()
source = add("cube", "Source")
if kind == "instances":
    points = bpy.data.meshes.new("Points")
    points.from_pydata([(i % 316, i // 316, 0) for i in range(int(count))], [], [])
    bpy.context.scene.collection.objects.link(instance_on_points(bpy.data.objects.new("Points", points), source, False))
else:
    bpy.ops.preferences.addon_disable(module="verge3d_prefab")
    for i in range(int(count)):
        copy = bpy.data.objects.new("Copy%d" % i, source.data)
        copy.location = (i % 90, i // 90, 0)
        bpy.context.scene.collection.objects.link(copy)
bpy.context.view_layer.update()
start = time.perf_counter()
export(path, exporter)
print("Seconds:", time.perf_counter() - start)
