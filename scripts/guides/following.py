"""What the guides' steps in Blender share: a window with the Prefab tab, simple models, pictures and the export."""
import os
import sys

import bpy
from blender_window import play, save_picture, show_prefab_tab
from mathutils import Euler, Vector
from verge3d_prefab import assembly, operators, panel

EXPORTS, PICTURES = sys.argv[sys.argv.index("--") + 1:]
prefab = bpy.ops.prefab
scene = bpy.context.scene


def viewport():
    return next(each for each in bpy.context.screen.areas if each.type == "VIEW_3D")


def follow(steps, open_panels):
    """Runs a guide's steps in the viewport, with only these panels open."""
    for module in (panel, assembly):
        module.unregister()
        for each in vars(module).values():
            if isinstance(each, type) and issubclass(each, bpy.types.Panel) and hasattr(each, "bl_label"):
                each.bl_options = set() if each.bl_label in open_panels else {"DEFAULT_CLOSED"}
    for module in (panel, assembly):
        module.register()
    area = show_prefab_tab()
    window = bpy.context.window_manager.windows[0]
    region = next(each for each in area.regions if each.type == "WINDOW")

    def in_viewport():
        while True:
            with bpy.context.temp_override(window=window, area=area, region=region):
                if next(steps, "done") == "done":
                    return
            yield

    play(in_viewport(), pause=1.5)


def picture(name, target, distance):
    area = viewport()
    view = area.spaces[0].region_3d
    view.view_rotation = Euler((1.15, 0, 0.45)).to_quaternion()
    # The sidebar covers the right side.
    view.view_location = Vector(target) + view.view_rotation @ Vector((0.16 * distance, 0, 0))
    view.view_distance = distance
    area.tag_redraw()
    yield
    yield
    save_picture(os.path.join(PICTURES, f"{name}.png"), area)


def select(obj):
    bpy.ops.object.select_all(action="DESELECT")
    obj.select_set(True)
    bpy.context.view_layer.objects.active = obj
    return obj


def material(name, color):
    made = bpy.data.materials.get(name) or bpy.data.materials.new(name)
    made.use_nodes, made.diffuse_color = True, (*color, 1)
    made.node_tree.nodes["Principled BSDF"].inputs["Base Color"].default_value = (*color, 1)
    made.node_tree.nodes["Principled BSDF"].inputs["Roughness"].default_value = 0.8
    return made


def model(name, look, *shapes):
    """Joins primitives. Each shape is a kind, a place and a scale. The origin is that of the world."""
    parts = []
    for kind, location, scale in shapes:
        getattr(bpy.ops.mesh, f"primitive_{kind}_add")(location=location)
        parts.append(bpy.context.object)
        parts[-1].scale = scale
    for part in parts:
        part.select_set(True)
    bpy.ops.object.transform_apply()
    if len(parts) > 1:
        bpy.ops.object.join()
    obj = bpy.context.object
    obj.name = name
    obj.data.materials.append(look)
    return obj


def clear():
    for obj in list(bpy.data.objects):
        if obj.type not in ("CAMERA", "LIGHT"):
            bpy.data.objects.remove(obj)


def set_stage(eye, target):
    camera, sun = bpy.data.objects["Camera"], bpy.data.objects["Light"]
    camera.location, camera.data.clip_end, camera.data.lens = eye, 600, 40
    camera.rotation_euler = (Vector(target) - Vector(eye)).to_track_quat("-Z", "Y").to_euler()
    camera.data.v3d.orbit_target, camera.data.v3d.orbit_max_distance = target, 300
    sun.data.type, sun.rotation_euler = "SUN", (0.8, 0.2, -0.5)
    sun.data.energy, sun.location = 3, (0, 0, 40)
    sun.data.v3d.shadow.cascade_max_distance = 3 * Vector(eye).length
    scene.world.node_tree.nodes["Background"].inputs[0].default_value = (0.45, 0.55, 0.7, 1)
    scene.view_settings.view_transform = "Standard"


def export(file):
    """Presses Check Scene and each of its buttons first, as the guides say."""
    prefab.check()
    for _ in list(operators.findings[0]):
        prefab.fix(index=0)
    assert not operators.findings[0], operators.findings[0]
    path = os.path.join(EXPORTS, file)
    os.makedirs(os.path.dirname(path), exist_ok=True)
    bpy.ops.export_scene.v3d_glb(filepath=path)
