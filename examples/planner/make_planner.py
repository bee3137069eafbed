"""Builds the planner's room and products in Blender: node scripts/blender.js examples/planner/make_planner.py"""
import math
import os
import random
import tempfile

import bmesh
import bpy
import numpy as np
from mathutils import Matrix, Vector

FOLDER = os.path.dirname(__file__)
#: A frame's width and depth, and the height from one slot to the next, in metres.
WIDTH, DEPTH, PITCH = 0.8, 0.36, 0.35
INNER = WIDTH - 0.05
scene = bpy.context.scene
scratch = tempfile.TemporaryDirectory()
noise = np.random.default_rng(3)
random.seed(3)


def blurred(size, across, along):
    """Noise that tiles, with features of about these sizes in pixels."""
    u, v = np.meshgrid(np.fft.fftfreq(size), np.fft.fftfreq(size))
    spectrum = np.fft.fft2(noise.normal(size=(size, size))) * np.exp(-(u * along) ** 2 - (v * across) ** 2)
    field = np.fft.ifft2(spectrum).real
    return field / field.std()


def grain(size=512):
    rings = np.sin(np.arange(size)[:, None] * 2 * np.pi * 14 / size + 2.6 * blurred(size, 110, 700))
    return np.clip(0.5 + 0.14 * rings + 0.1 * blurred(size, 4, 160) + 0.08 * blurred(size, 70, 600), 0, 1)


def planks(size=1024):
    shade = grain(size)
    for top in range(0, size, size // 8):
        plank = np.roll(shade[top:top + size // 8] * 0.7 + noise.uniform(0.05, 0.3), noise.integers(size), axis=1)
        plank[:2] = plank[:, noise.integers(size - 2):][:, :2] = -0.3
        shade[top:top + size // 8] = plank
    return shade


def image(name, shade, dark, light):
    rgb = np.array(dark) + shade[..., None] * (np.array(light) - np.array(dark))
    made = bpy.data.images.new(name, *shade.shape)
    made.pixels = np.dstack((rgb, np.ones(shade.shape))).ravel()
    made.file_format, made.filepath_raw = "JPEG", os.path.join(scratch.name, f"{name}.jpg")
    made.save()
    bpy.data.images.remove(made)
    return bpy.data.images.load(os.path.join(scratch.name, f"{name}.jpg"))


def material(name, color, roughness=0.55, metallic=0.0):
    made = bpy.data.materials.new(name)
    made.use_nodes, made.use_fake_user, made.blend_method = True, True, "OPAQUE"
    # As a plain glTF material, it also runs in engines that are older than this Blender's Principled BSDF.
    made.v3d.gltf_compat = True
    inputs = made.node_tree.nodes["Principled BSDF"].inputs
    inputs["Roughness"].default_value, inputs["Metallic"].default_value = roughness, metallic
    if isinstance(color, tuple):
        inputs["Base Color"].default_value = (*color, 1)
    else:
        texture = made.node_tree.nodes.new("ShaderNodeTexImage")
        texture.image = color
        made.node_tree.links.new(texture.outputs[0], inputs["Base Color"])
    return made


OAK = material("Oak", image("oak", grain(), (0.66, 0.48, 0.29), (0.88, 0.73, 0.52)))
FINISHES = OAK, material("Walnut", image("walnut", grain(), (0.2, 0.12, 0.07), (0.47, 0.31, 0.19))), \
    material("Sage", (0.27, 0.36, 0.28), 0.45)
STEEL, BRASS = material("Steel", (0.02, 0.022, 0.026), 0.4), material("Brass", (0.8, 0.58, 0.24), 0.35, 1)


def add(name, parent=None, at=(0, 0, 0), data=None, **keys):
    """In a key, two underscores stand for a dot."""
    obj = bpy.data.objects.new(name, data)
    scene.collection.objects.link(obj)
    obj.parent, obj.location = parent, at
    for key, value in keys.items():
        obj[key.replace("__", ".")] = value
    return obj


def finish(name, mesh, look, parent, tile=0.9, **keys):
    """The grain of each face runs along its longer side."""
    uv = mesh.loops.layers.uv.verify()
    mesh.normal_update()
    for face in mesh.faces:
        spans = [np.ptp([vertex.co[axis] for vertex in face.verts]) for axis in range(3)]
        along, across = sorted(range(3), key=lambda axis: -spans[axis])[:2]
        for loop in face.loops:
            loop[uv].uv = loop.vert.co[along] / tile, loop.vert.co[across] / tile
    data = bpy.data.meshes.new(name)
    mesh.to_mesh(data)
    data.materials.append(look)
    return add(name, parent, data=data, **keys)


def boxes(name, look, parent, *shapes, bevel=0.002, **keys):
    """Each shape is a size, and the middle of its underside."""
    mesh = bmesh.new()
    for size, (x, y, z) in shapes:
        place = Matrix.Translation((x, y, z + size[2] / 2)) @ Matrix.Diagonal((*size, 1))
        bmesh.ops.create_cube(mesh, size=1, matrix=place)
    if bevel:
        bmesh.ops.bevel(mesh, geom=mesh.edges[:], offset=bevel, affect="EDGES")
    return finish(name, mesh, look, parent, **keys)


def wooden(name, parent, *shapes):
    return boxes(name, OAK, parent, *shapes, bind__material="finish")


def product(name, price, mount, **keys):
    return add(name.title(), prefab=name, instKey=name, a__price=price, t__product=1, t__placeable__mount=mount,
               t__placeable__surfaces="Wall" if mount == "wall" else "Floor", **keys)


def frame(name, slots, price):
    root = product(name, price, "floor", a__finish="Oak")
    height, side = 0.12 + PITCH * slots, WIDTH / 2 - 0.0125
    posts = [((0.025, 0.025, height), (x, y, 0)) for x in (-side, side) for y in (-DEPTH / 2, DEPTH / 2)]
    rungs = [((0.02, DEPTH, 0.02), (x, 0, 0.1 + PITCH * i)) for x in (-side, side) for i in range(slots + 1)]
    boxes("Posts", STEEL, root, *posts, *rungs)
    wooden("Top", root, ((WIDTH, DEPTH + 0.03, 0.024), (0, 0, height)))
    for i in range(slots):
        add(f"Slot.{i + 1}", root, (0, 0, 0.1 + PITCH * i), socket="insert")
    add("Right", root, (WIDTH / 2, 0, 0), socket="right")
    add("Left", root, (-WIDTH / 2, 0, 0), socket="left")
    add("Joint.left", root, (-WIDTH / 2, 0, 0), plug="right")
    add("Joint.right", root, (WIDTH / 2, 0, 0), plug="left")
    add_spots(root, height + 0.024)


def add_spots(root, height):
    for i, x in enumerate((-0.19, 0.19)):
        add(f"Spot.{i + 1}", root, (x, 0, height), socket="decor")


def board():
    root = product("board", 29, "socket", a__finish="Oak", plug="insert")
    wooden("Plank", root, ((INNER, DEPTH, 0.022), (0, 0, 0)))
    add_spots(root, 0.022)


def carcass(name, price, fronts):
    """Each front has a bar and a knob, and the parameter "handle" shows one of them."""
    root = product(name, price, "socket", a__finish="Oak", a__handle="bar", plug="insert")
    wooden("Body", root, ((INNER, DEPTH - 0.05, PITCH - 0.008), (0, 0.025, 0)),
           *(((width - 0.005, 0.018, height - 0.005), (x, 0.04 - DEPTH / 2, z)) for width, height, x, z, _ in fronts))
    grips = [(x + shift, 0.02 - DEPTH / 2, z + height / 2) for _, height, x, z, shift in fronts]
    upright = fronts[0][4] != 0
    bar = (0.01, 0.022, 0.14) if upright else (0.2, 0.022, 0.01)
    boxes("Bars", BRASS, root, *((bar, (x, y, z - bar[2] / 2)) for x, y, z in grips), bind__visible="handle=bar")
    boxes("Knobs", STEEL, root, *(((0.028, 0.024, 0.028), (x, y, z - 0.014)) for x, y, z in grips), bevel=0.008,
          bind__visible="handle=knob")


def wall_shelf():
    root = product("ledge", 45, "wall", a__finish="Oak")
    wooden("Plank", root, ((WIDTH, 0.24, 0.024), (0, 0, 0)))
    boxes("Brackets", STEEL, root, *(shape for x in (-0.3, 0.3) for shape in (
        ((0.02, 0.22, 0.008), (x, 0.01, -0.008)), ((0.02, 0.008, 0.14), (x, 0.116, -0.14)))))
    add_spots(root, 0.024)


def books():
    root = product("books", 18, "socket", plug="decor")
    covers = [material(f"Cover.{i}", color, 0.7) for i, color in enumerate(
        ((0.45, 0.1, 0.05), (0.04, 0.12, 0.2), (0.8, 0.74, 0.62)))]
    for i, cover in enumerate(covers):
        sizes = [(random.uniform(0.026, 0.034), random.uniform(0.15, 0.19), random.uniform(0.2, 0.27))
                 for _ in range(3)]
        boxes(f"Books.{i}", cover, root, *((size, (0.035 * (3 * j + i - 4), 0, 0)) for j, size in enumerate(sizes)))


def plant():
    root = product("plant", 24, "socket", plug="decor")
    pot, leaves = bmesh.new(), bmesh.new()
    bmesh.ops.create_cone(pot, cap_ends=True, segments=32, radius1=0.05, radius2=0.068, depth=0.11,
                          matrix=Matrix.Translation((0, 0, 0.055)))
    for i in range(26):
        turn = Matrix.Rotation(2.4 * i, 4, "Z") @ Matrix.Rotation(0.15 + 0.034 * i, 4, "Y")
        shape = Matrix.Translation((0, 0, 0.1)) @ Matrix.Diagonal((0.003, 0.02, 0.085, 1))
        bmesh.ops.create_uvsphere(leaves, u_segments=6, v_segments=6, radius=1,
                                  matrix=Matrix.Translation((0, 0, 0.09)) @ turn @ shape)
    for face in (*pot.faces, *leaves.faces):
        face.smooth = len(face.verts) < 5
    finish("Pot", pot, material("Clay", (0.62, 0.27, 0.15), 0.8), root)
    finish("Leaves", leaves, material("Leaf", (0.07, 0.25, 0.07)), root)


def room():
    floor = material("Planks", image("planks", planks(), (0.6, 0.54, 0.47), (0.84, 0.79, 0.72)), 0.5)
    boxes("Floor", floor, None, ((14, 9, 0.1), (0, -4.2, -0.1)), bevel=0, tile=1.7)
    boxes("Wall", material("Plaster", (0.72, 0.7, 0.66), 0.9), None, ((14, 0.1, 6), (0, 0.3, 0)), bevel=0)
    boxes("Skirting", material("Paint", (0.85, 0.85, 0.83)), None, ((14, 0.016, 0.08), (0, 0.243, 0)))
    camera = scene.camera = add("Camera", at=(1.3, -4.6, 1.6), data=bpy.data.cameras.new("Camera"))
    camera.data.lens, camera.data.clip_end, camera.data.sensor_fit = 44, 40, "AUTO"
    scene.render.resolution_x = scene.render.resolution_y = 1000
    orbit, target = camera.data.v3d, Vector((0, 0, 0.8))
    camera.rotation_euler = (target - camera.location).to_track_quat("-Z", "Y").to_euler()
    orbit.orbit_target, orbit.orbit_min_distance, orbit.orbit_max_distance = target, 1.5, 8
    orbit.orbit_max_polar_angle, orbit.orbit_min_azimuth_angle, orbit.orbit_max_azimuth_angle = 1.6, -1.2, 1.2
    sun = add("Sun", at=(-3, -4, 5), data=bpy.data.lights.new("Sun", "SUN"))
    sun.rotation_euler, sun.data.energy, sun.data.color = (math.radians(58), 0, math.radians(-36)), 1.9, (1, 0.95, 0.88)
    sun.data.v3d.shadow.cascade_count, sun.data.v3d.shadow.cascade_max_distance = 1, 9
    scene.v3d_export.shadow_map_type, scene.v3d_export.shadow_cascade_size = "PCFPOISSON", "2048"
    scene.world.node_tree.nodes["Background"].inputs[0].default_value = (0.62, 0.65, 0.7, 1)
    scene.view_settings.view_transform = "Standard"


def export(file, build, *args):
    for obj in list(bpy.data.objects):
        bpy.data.objects.remove(obj)
    build(*args)
    # The exporter writes only materials that an object has, so each finish gets a swatch.
    for look in FINISHES[1:] if any("bind.material" in obj for obj in bpy.data.objects) else ():
        boxes(f"Swatch.{look.name}", look, None, ((0.1, 0.1, 0.1), (0, 1, 0)), bevel=0)
    bpy.ops.export_scene.v3d_glb(filepath=os.path.join(FOLDER, file))


scene.v3d_export.export_custom_props = True
os.makedirs(os.path.join(FOLDER, "products"), exist_ok=True)
FRONT = PITCH - 0.008
export("products/tall.glb", frame, "tall", 5, 149)
export("products/low.glb", frame, "low", 2, 89)
export("products/board.glb", board)
export("products/drawers.glb", carcass, "drawers", 119, [(INNER, FRONT / 2, 0, z, 0) for z in (0.002, FRONT / 2)])
export("products/doors.glb", carcass, "doors", 99,
       [(INNER / 2, FRONT, x * INNER / 4, 0.002, -0.14 * x) for x in (-1, 1)])
export("products/ledge.glb", wall_shelf)
export("products/books.glb", books)
export("products/plant.glb", plant)
export("room.glb", room)
