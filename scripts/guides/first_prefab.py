"""The steps of docs/guides/first-prefab.md."""
import bpy
from following import clear, export, follow, material, model, picture, prefab, scene, select, set_stage


def steps():
    clear()
    set_stage((3, -9, 5), (0, 0, 0.5))
    model("Floor", material("Floor", (0.4, 0.42, 0.4)), ("plane", (0, 0, 0), (6, 6, 1)))
    crate = model("Crate", material("Wood", (0.6, 0.3, 0.1)), ("cube", (0, 0, 0.5), (0.5, 0.5, 0.5)))
    crate.location = (-4, 2, 0)
    prefab.make_template()
    yield from picture("first-prefab-template", (-3, 2, 0.5), 7)

    for i, place in enumerate(((-2, 0, 0), (0, 1, 0), (2, -0.5, 0), (0, -2, 0))):
        scene.cursor.location = place
        prefab.add_marker(archetype="crate")
        bpy.context.object.rotation_euler.z = 0.4 * i
        bpy.context.object.scale = [1.2 - 0.15 * i] * 3
    select(bpy.data.objects["Spawn.crate"])
    prefab.check()
    yield from picture("first-prefab-markers", (-1, 0, 0.5), 12)
    export("first-prefab.glb")


follow(steps(), ("Prefab", "Check"))
