"""Has Blender validate the zip and install it as an extension, which then exports instances. Blender 4.2 or later."""
import subprocess

import bpy
from scenes import ARGUMENTS, clear, export, grid, instance_on_points

path, folder = ARGUMENTS
subprocess.run([bpy.app.binary_path, "--command", "extension", "validate", path], check=True)
bpy.ops.preferences.addon_disable(module="verge3d_prefab")
bpy.ops.extensions.package_install_files(filepath=path, repo="user_default", enable_on_install=True)
print("Enabled:", [name for name in bpy.context.preferences.addons.keys() if "prefab" in name])
clear()
instance_on_points(grid("Ground", 0))
export(f"{folder}/scene.glb", "blender")
