"""Opens the Prefab tab over a template and its markers, and saves a picture of the window."""
import bpy
from scenes import ARGUMENTS, add, clear
from verge3d_prefab import panel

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
bpy.context.preferences.view.show_splash = False
area = next(each for each in bpy.context.screen.areas if each.type == "VIEW_3D")
area.spaces[0].show_region_ui = True

# Blender 3.4 has no way for a script to choose a tab, so the panels join the one that is open.
panel.unregister()
panel.InSidebar.bl_category = "Item"
panel.register()
bpy.utils.unregister_class(bpy.types.VIEW3D_PT_context_properties)


def finish():
    bpy.ops.screen.screenshot(filepath=ARGUMENTS[0])
    bpy.ops.wm.quit_blender()


bpy.app.timers.register(finish, first_interval=4)
