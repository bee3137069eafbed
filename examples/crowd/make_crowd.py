"""Builds a character and a square in Blender, and exports them with both exporters:
node scripts/blender.js examples/crowd/make_crowd.py"""
import math
import os

import bmesh
import bpy
import numpy
from mathutils import Matrix, Quaternion, Vector

# The glTF exporter of Blender 3.4 uses a name that Debian's NumPy no longer has.
if "bool" not in vars(numpy):
    numpy.bool = bool

HERE = os.path.dirname(__file__)
scene = bpy.context.scene
bpy.data.objects.remove(bpy.data.objects["Cube"])

# Name: parent, head, tail. The character faces -Y.
BONES = {
    "Hips": (None, (0, 0, 0.92), (0, 0, 1.05)),
    "Spine": ("Hips", (0, 0, 1.05), (0, 0, 1.22)),
    "Chest": ("Spine", (0, 0, 1.22), (0, 0, 1.46)),
    "Neck": ("Chest", (0, 0, 1.46), (0, 0, 1.55)),
    "Head": ("Neck", (0, 0, 1.55), (0, 0, 1.82)),
}
for side, x in (("L", 1), ("R", -1)):
    BONES.update({
        f"Shoulder.{side}": ("Chest", (0.04 * x, 0, 1.4), (0.21 * x, 0, 1.4)),
        f"Arm.{side}": (f"Shoulder.{side}", (0.21 * x, 0, 1.4), (0.27 * x, 0, 1.13)),
        f"Forearm.{side}": (f"Arm.{side}", (0.27 * x, 0, 1.13), (0.3 * x, 0, 0.9)),
        f"Hand.{side}": (f"Forearm.{side}", (0.3 * x, 0, 0.9), (0.3 * x, 0, 0.82)),
        f"Thigh.{side}": ("Hips", (0.1 * x, 0, 0.92), (0.1 * x, 0, 0.5)),
        f"Shin.{side}": (f"Thigh.{side}", (0.1 * x, 0, 0.5), (0.1 * x, 0, 0.07)),
        f"Foot.{side}": (f"Shin.{side}", (0.1 * x, 0.04, 0.06), (0.1 * x, -0.16, 0.05)),
    })
    for finger in range(5):
        for joint in range(3):
            BONES[f"Finger{finger}{joint}.{side}"] = (
                f"Finger{finger}{joint - 1}.{side}" if joint else f"Hand.{side}",
                (0.3 * x, 0.018 * (finger - 2), 0.82 - 0.028 * joint),
                (0.3 * x, 0.018 * (finger - 2), 0.792 - 0.028 * joint))


def material(name, color, stripes=None):
    """Stripes go by Object coordinates, which a batch must get right for each posed copy."""
    made = bpy.data.materials.new(name)
    made.use_nodes, made.diffuse_color = True, (*color, 1)
    nodes, link = made.node_tree.nodes, made.node_tree.links.new
    nodes["Principled BSDF"].inputs["Base Color"].default_value = (*color, 1)
    shader = nodes.new("ShaderNodeBsdfDiffuse")
    shader.inputs[0].default_value = (*color, 1)
    if stripes:
        checker = nodes.new("ShaderNodeTexChecker")
        link(nodes.new("ShaderNodeTexCoord").outputs["Object"], checker.inputs[0])
        for socket, value in zip(checker.inputs[1:], ((*color, 1), (*stripes, 1), 6)):
            socket.default_value = value
        link(checker.outputs[0], shader.inputs[0])
    return made


def use_diffuse():
    """The inputs of the Principled node differ between versions of the engine, and the tests run this file in five."""
    for each in bpy.data.materials:
        nodes = each.node_tree.nodes if each.use_nodes else {}
        if "Diffuse BSDF" in nodes:
            nodes.remove(nodes["Principled BSDF"])
            each.node_tree.links.new(nodes["Diffuse BSDF"].outputs[0], nodes["Material Output"].inputs[0])


def finish(name, mesh, *materials, smooth=True):
    data = bpy.data.meshes.new(name)
    bmesh.ops.recalc_face_normals(mesh, faces=mesh.faces)
    mesh.to_mesh(data)
    for each in materials:
        data.materials.append(each)
    for face in data.polygons:
        face.use_smooth = smooth
    obj = bpy.data.objects.new(name, data)
    scene.collection.objects.link(obj)
    return obj


def make_armature():
    rig = bpy.data.objects.new("Walker", bpy.data.armatures.new("Walker"))
    scene.collection.objects.link(rig)
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    for name, (parent, head, tail) in BONES.items():
        bone = rig.data.edit_bones.new(name)
        bone.head, bone.tail, bone.parent = head, tail, parent and rig.data.edit_bones[parent]
    bpy.ops.object.mode_set(mode="OBJECT")
    return rig


def tube(mesh, chain, radii, slot, sides=8, depth=1.0):
    """A closed tube along a chain of bones, with a radius at each joint. Rings at a joint belong to both bones."""
    weights, rings = mesh.verts.layers.deform.verify(), []
    for i in range(2 * len(chain) + 1):
        bone, part = min(i // 2, len(chain) - 1), 1 if i == 2 * len(chain) else i % 2 / 2
        head, tail = (Vector(each) for each in BONES[chain[bone]][1:])
        turn = Vector((0, 0, 1 if tail.z > head.z else -1)).rotation_difference(tail - head)
        radius = radii[bone] + (radii[bone + 1] - radii[bone]) * part
        owners = chain[max(0, bone - 1):bone + 1] if part == 0 else [chain[bone]]
        rings.append([])
        for angle in (2 * math.pi * side / sides for side in range(sides)):
            vertex = mesh.verts.new(
                head.lerp(tail, part) + turn @ Vector((math.cos(angle), depth * math.sin(angle), 0)) * radius)
            for owner in owners:
                vertex[weights][list(BONES).index(owner)] = 1 / len(owners)
            rings[-1].append(vertex)
    sides_of = [(a[j - 1], a[j], b[j], b[j - 1]) for a, b in zip(rings, rings[1:]) for j in range(sides)]
    for corners in [rings[0], rings[-1], *sides_of]:
        mesh.faces.new(corners).material_index = slot


def skin(rig, name, mesh, *materials):
    obj = finish(name, mesh, *materials)
    for bone in BONES:
        obj.vertex_groups.new(name=bone)
    obj.parent = rig
    obj.modifiers.new("Armature", "ARMATURE").object = rig


def dress(rig):
    clothes, body = bmesh.new(), bmesh.new()
    tube(clothes, ["Hips", "Spine", "Chest"], [0.2, 0.17, 0.2, 0.2], 0, 12, 0.62)
    tube(body, ["Neck"], [0.05, 0.05], 0)
    head = bmesh.ops.create_uvsphere(
        body, u_segments=12, v_segments=8, radius=0.14, matrix=Matrix.Translation((0, 0, 1.66)))
    for vertex in head["verts"]:
        vertex[body.verts.layers.deform.verify()][list(BONES).index("Head")] = 1
    for side in "LR":
        tube(clothes, [f"Arm.{side}", f"Forearm.{side}"], [0.065, 0.052, 0.04], 0)
        tube(clothes, [f"Thigh.{side}", f"Shin.{side}"], [0.1, 0.075, 0.055], 1)
        tube(clothes, [f"Foot.{side}"], [0.06, 0.045], 1)
        tube(body, [f"Hand.{side}"], [0.035, 0.045], 0, 6)
        for finger in range(5):
            tube(body, [f"Finger{finger}{joint}.{side}" for joint in range(3)], [0.01] * 4, 0, 3)
    shirt = material("Shirt", (0.8, 0.8, 0.8), (0.62, 0.62, 0.62))
    skin(rig, "Clothes", clothes, shirt, material("Trousers", (0.06, 0.08, 0.14)))
    skin(rig, "Body", body, material("Skin", (0.72, 0.45, 0.3)))

    blade = bmesh.new()
    for place, size in (((0, -0.28, 0), (0.02, 0.7, 0.06)), ((0, -0.08, 0), (0.04, 0.03, 0.2))):
        bmesh.ops.create_cube(blade, size=1, matrix=Matrix.LocRotScale(place, None, size))
    sword = finish("Sword", blade, material("Steel", (0.75, 0.78, 0.8), (0.4, 0.45, 0.5)), smooth=False)
    sword.parent, sword.parent_type, sword.parent_bone = rig, "BONE", "Hand.R"
    bpy.context.view_layer.update()
    sword.matrix_world = Matrix.Translation((-0.3, 0, 0.8))


# Each clip gives, for a phase, turns about the armature's axes by bone, and how far the hips rise.
def idle(phase):
    sway = math.sin(phase)
    return {"Chest": (0.04 * sway, 0, 0), "Head": (0, 0, 0.35 * sway), "Forearm.R": (-0.3, 0, 0)}, -0.01 * sway


def walk(phase):
    turns = {"Chest": (0.06, 0, 0.14 * math.sin(phase))}
    for side, shift in (("L", 0), ("R", math.pi)):
        swing = math.sin(phase + shift)
        turns.update({
            f"Thigh.{side}": (-0.55 * swing - 0.1, 0, 0),
            f"Shin.{side}": (0.1 + 0.9 * max(0, math.cos(phase + shift)), 0, 0),
            f"Arm.{side}": (0.5 * swing, 0, 0),
            f"Forearm.{side}": (0.2 * swing - 0.5, 0, 0),
        })
    return turns, 0.025 * math.cos(2 * phase) - 0.025


def cheer(phase):
    wave = math.sin(phase)
    turns = {"Head": (-0.25, 0, 0), "Hand.R": (1.2, 0, 0)}
    for side, x in (("L", 1), ("R", -1)):
        turns.update({f"Arm.{side}": (0, -x * (2.3 + 0.3 * wave), 0), f"Forearm.{side}": (0, -0.4 * x, 0),
                      f"Shin.{side}": (0.5 * max(0, wave), 0, 0)})
    return turns, 0.22 * max(0, wave)


CLIPS = {"Idle": (idle, 48), "Walk": (walk, 24), "Cheer": (cheer, 18)}


def keyframe(rig, clip, first):
    move, frames = CLIPS[clip]
    for frame in range(0, frames + 1, 2):
        phase = 2 * math.pi * frame / frames
        turns, rise = move(phase)
        for bone in rig.pose.bones:
            curl = (0, (0.5 + 0.3 * math.sin(phase)) * (1 if bone.name.endswith("L") else -1), 0)
            rest = bone.bone.matrix_local.to_quaternion()
            turn = Quaternion(Vector(turns.get(bone.name, curl if "Finger" in bone.name else (0, 0, 0))))
            bone.rotation_quaternion = rest.inverted() @ turn @ rest
            bone.keyframe_insert("rotation_quaternion", frame=first + frame)
        rig.pose.bones["Hips"].location = (0, rise, 0)
        rig.pose.bones["Hips"].keyframe_insert("location", frame=first + frame)
    for curve in rig.animation_data.action.fcurves:
        for point in curve.keyframe_points:
            point.interpolation = "LINEAR"


def set_stage():
    floor = bmesh.new()
    bmesh.ops.create_grid(floor, x_segments=1, y_segments=1, size=60)
    finish("Square", floor, material("Paving", (0.3, 0.36, 0.3)))["prefab"] = "square"
    bpy.data.objects.new("Square.marker", None)["archetype"] = "square"
    scene.collection.objects.link(bpy.data.objects["Square.marker"])
    camera, sun = bpy.data.objects["Camera"], bpy.data.objects["Light"]
    camera.location, camera.rotation_euler = (0, -17, 9), (math.radians(62), 0, 0)
    camera.data.lens, camera.data.v3d.controls = 38, "NONE"
    sun.data.type, sun.rotation_euler = "SUN", (0.7, 0.3, -0.6)
    sun.data.energy, sun.data.v3d.shadow.cascade_count, sun.data.v3d.shadow.cascade_max_distance = 3, 1, 36
    scene.world.node_tree.nodes["Background"].inputs[0].default_value = (0.35, 0.42, 0.52, 1)
    scene.view_settings.view_transform = "Standard"
    scene.eevee.gi_cubemap_resolution = "128"


def make_walker():
    """Each clip is a strip on an NLA track of its name."""
    walker = make_armature()
    dress(walker)
    for name in CLIPS:
        walker.animation_data_create().action = bpy.data.actions.new(name)
        keyframe(walker, name, 0)
        track = walker.animation_data.nla_tracks.new()
        track.name = name
        track.strips.new(name, 0, walker.animation_data.action)
    walker.animation_data.action = None
    return walker


def export_both():
    walker = make_walker()
    walker["prefab"] = walker["instKey"] = "walker"
    set_stage()
    # Blender's own exporter writes each action as a clip.
    bpy.ops.export_scene.gltf(
        filepath=os.path.join(HERE, "../../test/fixtures/crowd.khronos.glb"), export_extras=True, export_cameras=True)

    # Verge3D's writes one action for each object, so the clips follow each other in it, and keys name their frames.
    walker.animation_data_clear()
    for action in list(bpy.data.actions):
        bpy.data.actions.remove(action)
    start = 0
    for name, (_, length) in CLIPS.items():
        keyframe(walker, name, start)
        walker[f"clip.{name}"] = f"{start}-{start + length}"
        start += length + 2
    scene.frame_start, scene.frame_end = 0, start
    use_diffuse()
    scene.v3d_export.export_custom_props = True
    bpy.ops.export_scene.v3d_glb(filepath=os.path.join(HERE, "crowd.glb"))


if __name__ == "__main__":
    export_both()
