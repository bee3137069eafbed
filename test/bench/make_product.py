"""Builds a scene that is shaped like a published configurator, and exports it with Verge3D's exporter.

Run it in Blender 4.3 with: node scripts/blender.js test/bench/make_product.py

It has 500 objects, most of them unlike any other, with 60 node materials. A third have several materials, some
are blended or hidden, and a few repeat. They stand on a mirror floor, under a sun and two lamps that cast shadows.
"""
import colorsys
import math
import os
import random

import bmesh
import bpy
from mathutils import Matrix

UNLIKE_PARTS = 440
OPAQUE_MATERIALS = 55
BLENDED_MATERIALS = 4
# Each entry is one mesh, and says how many objects show it: bolts, wheels, and pairs such as handles.
REPEATS = (24, 12, 4, 4, 4, 2, 2, 2, 2, 2, 2)

scene = bpy.context.scene
random.seed(1)
bpy.data.objects.remove(bpy.data.objects["Cube"])


def create_material(name, style, alpha=1.0):
    """`style` chooses among a few node graphs, so that the scene needs several shader programs."""
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    nodes, link = material.node_tree.nodes, material.node_tree.links.new
    surface = nodes["Principled BSDF"].inputs
    color = (*colorsys.hsv_to_rgb(random.random(), random.uniform(0.2, 0.8), random.uniform(0.3, 0.9)), 1)
    surface["Base Color"].default_value = color
    surface["Alpha"].default_value = alpha
    surface["Metallic"].default_value, surface["Roughness"].default_value = (0.7, 0.05) if style % 2 else (0, 0.5)
    material.v3d.blend_method = "BLEND" if alpha < 1 else "OPAQUE"
    if style % 3:
        checker = nodes.new("ShaderNodeTexChecker")
        checker.inputs["Color1"].default_value = color
        link(nodes.new("ShaderNodeTexCoord").outputs["Object" if style % 3 == 1 else "Generated"], checker.inputs[0])
        link(checker.outputs["Color"], surface["Base Color"])
    return material


def create_mesh(name, materials):
    """A small cone or ball of a random size. Its faces are shared out among the materials."""
    mesh = bmesh.new()
    stretch = Matrix.Diagonal([random.uniform(0.08, 0.22) for _ in range(3)] + [1])
    if random.random() < 0.6:
        bmesh.ops.create_cone(mesh, cap_ends=True, segments=random.randint(4, 12), radius1=1,
                              radius2=random.uniform(0.3, 1), depth=2, matrix=stretch)
    else:
        bmesh.ops.create_uvsphere(mesh, u_segments=random.randint(6, 12), v_segments=6, radius=1, matrix=stretch)
    for index, face in enumerate(mesh.faces):
        face.material_index = index % len(materials)
        face.smooth = True
    data = bpy.data.meshes.new(name)
    mesh.to_mesh(data)
    for material in materials:
        data.materials.append(material)
    return data


def add_object(name, data, location=(0, 0, 0), parent=None):
    added = bpy.data.objects.new(name, data)
    scene.collection.objects.link(added)
    added.location, added.parent = location, parent
    return added


def add_part(name, data):
    location = (random.uniform(-3, 3), random.uniform(-1.5, 1.5), random.uniform(0.15, 2.2))
    part = add_object(name, data, location, random.choice(assemblies))
    part.rotation_euler = [random.uniform(0, math.tau) for _ in range(3)]
    return part


def add_lamp(name, kind, energy, location, rotation):
    lamp = add_object(name, bpy.data.lights.new(name, kind), location)
    lamp.rotation_euler, lamp.data.energy = rotation, energy
    return lamp


opaque = [create_material(f"Finish.{i:02}", i % 6) for i in range(OPAQUE_MATERIALS)]
blended = [create_material(f"Glass.{i}", i % 2 * 3, 0.4) for i in range(BLENDED_MATERIALS)]
product = add_object("Product", None)
assemblies = [add_object(f"Assembly.{i:02}", None, parent=product) for i in range(12)]

for i in range(UNLIKE_PARTS):
    finishes = [random.choice(blended)] if i % 16 == 1 else random.sample(opaque, 1 if i % 3 else 2 + i % 2)
    unlike = add_part(f"Part.{i:03}", create_mesh(f"Part.{i:03}", finishes))
    # The options that the visitor has not chosen.
    unlike.hide_render = i % 10 == 5
for i, count in enumerate(REPEATS):
    repeated = create_mesh(f"Repeat.{i:02}", random.sample(opaque, 2 if count == 4 else 1))
    for copy in range(count):
        add_part(f"Repeat.{i:02}.{copy:02}", repeated)

floor = bmesh.new()
bmesh.ops.create_grid(floor, x_segments=1, y_segments=1, size=8)
floor.to_mesh(bpy.data.meshes.new("Floor"))
add_object("Floor", bpy.data.meshes["Floor"]).data.materials.append(create_material("Floor", 3))
mirror = add_object("Mirror", bpy.data.lightprobes.new("Mirror", "PLANE"), (0, 0, 0.001))
mirror.scale, mirror.data.influence_distance = (8, 8, 8), 0.1

bpy.data.objects.remove(bpy.data.objects["Light"])
sun = add_lamp("Sun", "SUN", 2, (0, 0, 8), (0.6, 0.3, -0.7))
sun.data.shadow_cascade_count, sun.data.shadow_cascade_max_distance = 2, 30
add_lamp("Key", "SPOT", 900, (5, -4, 6), (0.8, 0, 0.9)).data.spot_size = 1.2
add_lamp("Fill", "SPOT", 400, (-5, -3, 5), (0.85, 0, -1)).data.spot_size = 1.2

camera = bpy.data.objects["Camera"]
camera.location, camera.rotation_euler = (0, -8.5, 3.4), (math.radians(72), 0, 0)
camera.data.lens = 40
scene.view_settings.view_transform = "Standard"
scene.eevee.gi_cubemap_resolution = "128"
bpy.ops.export_scene.v3d_glb(filepath=os.path.join(os.path.dirname(__file__), "product.glb"))
