"""Takes pictures of Blender's window. Blender's own screenshot is black under Xvfb from 4.0 on, so this reads Xvfb."""
import os
import struct

import bpy
import numpy as np


def show_prefab_tab():
    """Gives the 3D viewport. A script cannot always choose a tab, so the add-on's panels take over the open one."""
    from verge3d_prefab import assembly, panel
    bpy.context.preferences.view.show_splash = False
    area = next(each for each in bpy.context.screen.areas if each.type == "VIEW_3D")
    area.spaces[0].show_region_ui = True
    if bpy.app.version < (4, 1):
        for module in (panel, assembly):
            module.unregister()
        panel.InSidebar.bl_category = "Item"
        for module in (panel, assembly):
            module.register()
        bpy.utils.unregister_class(bpy.types.VIEW3D_PT_context_properties)
    else:
        sidebar = next(each for each in area.regions if each.type == "UI")
        bpy.app.timers.register(lambda: setattr(sidebar, "active_panel_category", "Prefab") or area.tag_redraw(),
                                first_interval=2)
    return area


def save_picture(path, area):
    with open(os.environ["XVFB_SCREEN"], "rb") as file:
        dump = file.read()
    header = struct.unpack_from(">25I", dump)
    width, height, colours = header[4], header[5], header[19]
    screen = np.frombuffer(dump, np.uint8, width * height * 4, header[0] + 12 * colours).reshape(height, width, 4)
    window = bpy.context.window_manager.windows[0]
    left, bottom = window.x + area.x, window.y + area.y
    pixels = screen[::-1][bottom:bottom + area.height, left:left + area.width, [2, 1, 0, 3]] / 255
    pixels[..., 3] = 1
    image = bpy.data.images.new("Window", pixels.shape[1], pixels.shape[0])
    image.pixels.foreach_set(pixels.astype(np.float32).ravel())
    image.filepath_raw, image.file_format = path, "PNG"
    image.save()


def play(steps, pause=3):
    """Runs a generator, lets Blender draw at each of its yields, and quits."""
    def advance():
        try:
            next(steps)
        except StopIteration:
            os._exit(0)
        except Exception:
            import traceback
            traceback.print_exc()
            os._exit(1)
        return pause

    bpy.app.timers.register(advance, first_interval=pause + 2)
