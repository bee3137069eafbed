"""Builds the forest in Blender and exports it: node scripts/blender.js examples/forest/make_forest.py"""
import math
import os
import random

import bmesh
import bpy
from mathutils import Matrix, Vector, noise

SIZE = 1200
SKY = (0.42, 0.58, 0.78, 1)
scene = bpy.context.scene
random.seed(1)
bpy.data.objects.remove(bpy.data.objects["Cube"])


def material(name, color, variety=0.0):
    """Object Info's random value gives each copy a shade of its own."""
    made = bpy.data.materials.new(name)
    made.use_nodes, made.diffuse_color = True, (*color, 1)
    nodes, link = made.node_tree.nodes, made.node_tree.links.new
    nodes.remove(nodes["Principled BSDF"])
    mix = nodes.new("ShaderNodeMixShader")
    shades = color, (color[0] * (1 + 2 * variety), color[1] * (1 + variety / 2), color[2])
    for socket, shade in zip(mix.inputs[1:], shades):
        shader = nodes.new("ShaderNodeBsdfDiffuse")
        shader.inputs[0].default_value = (*shade, 1)
        link(shader.outputs[0], socket)
    link(nodes.new("ShaderNodeObjectInfo").outputs["Random"], mix.inputs[0])
    link(mix.outputs[0], nodes["Material Output"].inputs[0])
    return made


def finish(name, mesh, *materials, **keys):
    data = bpy.data.meshes.new(name)
    mesh.to_mesh(data)
    for each in materials:
        data.materials.append(each)
    for face in data.polygons:
        face.use_smooth = True
    obj = bpy.data.objects.new(name, data)
    scene.collection.objects.link(obj)
    for key, value in keys.items():
        obj[key] = value
    return obj


def trunk(height, radius):
    mesh = bmesh.new()
    bmesh.ops.create_cone(mesh, segments=8, radius1=radius, radius2=radius / 2, depth=height,
                          matrix=Matrix.Translation((0, 0, height / 2 - 0.3)))
    return mesh


def fir():
    """Tiers of drooping boughs."""
    mesh = trunk(3, 0.22)
    for tier in range(7):
        top, reach, around = 2.6 + 0.8 * tier, 1.9 - 0.23 * tier, 48
        rings = []
        for step in (0.01, 0.3, 0.6, 0.85, 1):
            rings.append([])
            for i in range(around):
                angle = 2 * math.pi * i / around + tier
                bough = 1 + step * (0.13 * math.cos(8 * angle) + random.uniform(-0.03, 0.03))
                radius = reach * step * bough
                height = top - 1.6 * step ** 0.8 * bough
                rings[-1].append(mesh.verts.new((radius * math.cos(angle), radius * math.sin(angle), height)))
        for upper, lower in zip(rings, rings[1:]):
            for i in range(around):
                mesh.faces.new((upper[i - 1], lower[i - 1], lower[i], upper[i])).material_index = 1
    mesh.normal_update()
    return finish("Fir", mesh, material("Bark", (0.1, 0.05, 0.025)), material("Needles", (0.02, 0.13, 0.05), 0.7),
                  prefab="fir")


def birch():
    """A crown of loose leaves."""
    mesh = trunk(5, 0.14)
    for _ in range(1200):
        spot = noise.random_unit_vector() * random.random() ** (1 / 3)
        turn = (spot + Vector((0, 0, 0.8)) + 0.6 * noise.random_unit_vector()).to_track_quat("Z", "Y")
        centre = Vector((1.5 * spot.x, 1.5 * spot.y, 4.4 + 2 * spot.z))
        corners = [centre + turn @ Vector(each) for each in ((0.2, 0, 0), (0, 0.13, 0), (-0.2, 0, 0), (0, -0.13, 0))]
        mesh.faces.new([mesh.verts.new(corner) for corner in corners]).material_index = 1
    return finish("Birch", mesh, material("Paper", (0.7, 0.68, 0.6)), material("Leaves", (0.2, 0.3, 0.03), 0.9),
                  prefab="birch")


def rock():
    mesh = bmesh.new()
    bmesh.ops.create_icosphere(mesh, subdivisions=4, radius=0.8)
    for vertex in mesh.verts:
        vertex.co *= 1 + 0.35 * noise.fractal(1.3 * vertex.co, 1, 2, 3)
        vertex.co.z *= 0.7
    return finish("Rock", mesh, material("Stone", (0.22, 0.22, 0.23), 0.2), prefab="rock")


def height_at(x, y):
    return 28 * noise.fractal(Vector((x, y, 0)) / 170, 1, 2, 2)


def hills():
    mesh = bmesh.new()
    bmesh.ops.create_grid(mesh, x_segments=80, y_segments=80, size=SIZE / 2)
    for vertex in mesh.verts:
        vertex.co.z = height_at(vertex.co.x, vertex.co.y)
    ground = finish("Ground", mesh, material("Grass", (0.13, 0.22, 0.05)), scatter="fir: 6, birch: 3, rock: 1")
    paint = ground.data.color_attributes.new("Woods", "FLOAT_COLOR", "POINT")
    for vertex, item in zip(ground.data.vertices, paint.data):
        clearing = min(1, (vertex.co.xy - Vector((0, -20))).length / 30) ** 4
        item.color = [clearing * min(1, max(0, 0.9 + 3 * noise.noise(vertex.co / 70)))] * 3 + [1]
    for key, value in {"count": 100_000, "spacing": 2.0, "scale": [0.7, 1.3], "density": "Woods"}.items():
        ground[f"scatter.{key}"] = value


noise.seed_set(1)
for x, template in enumerate((fir(), birch(), rock())):
    template.location = (5 * x, 0, -60)
hills()

camera, sun = bpy.data.objects["Camera"], bpy.data.objects["Light"]
camera.location, camera.rotation_euler = (0, -34, height_at(0, -34) + 13), (math.radians(78), 0, 0)
camera.data.lens, camera.data.clip_start, camera.data.clip_end = 30, 0.3, 900
camera.data.v3d.controls, camera.data.v3d.move_speed = "FLYING", 4
sun.data.type = "SUN"
sun.rotation_euler = (0.8, 0.3, -0.7)
sun.data.energy, sun.data.v3d.shadow.cascade_count, sun.data.v3d.shadow.cascade_max_distance = 4, 2, 120
scene.world.node_tree.nodes["Background"].inputs[0].default_value = SKY
scene.view_settings.view_transform = "Standard"
scene.eevee.gi_cubemap_resolution = "128"
scene.v3d_export.export_custom_props = True
bpy.ops.export_scene.v3d_glb(filepath=os.path.join(os.path.dirname(__file__), "forest.glb"))
