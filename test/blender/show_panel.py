"""Opens the Prefab tab over a template and its markers, and saves a picture of the window."""
import bpy
from blender_window import play, save_picture, show_prefab_tab
from scenes import ARGUMENTS, add, clear

clear()
monkey = add("monkey", "Monkey", (-3, -3, 0))
monkey.data.materials.append(bpy.data.materials.new("Fur"))
monkey.data.materials[0].diffuse_color = (0.9, 0.2, 0.02, 1)
bpy.ops.prefab.make_template()
for x in (-1.5, 1.5):
    bpy.context.scene.cursor.location = (x, 1.5 * x, 0)
    bpy.ops.prefab.add_marker(archetype="monkey")
monkey.hide_set(True)
add("grid", "Ground", (0, 0, -1), size=9)
bpy.ops.prefab.add_scatter(archetype="monkey")
bpy.ops.prefab.toggle(key="lod")
bpy.ops.prefab.add_key(head="t", name="walkable")
bpy.ops.prefab.check()
area = show_prefab_tab()


def steps():
    save_picture(ARGUMENTS[0], area)
    monkey.hide_set(False)
    bpy.context.view_layer.objects.active = monkey
    area.tag_redraw()
    yield


play(steps())
