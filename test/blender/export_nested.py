"""Exports instances where they meet templates, markers, libraries, animation and the switches that hide things."""
import json

import bpy
from scenes import (ARGUMENTS, clear, collection, empty, export, grid, instance_on_points, move_to, painted, place,
                    state)

folder, exporter = ARGUMENTS
clear()


def source(name, **options):
    return move_to(painted("cube", name, **{"size": 0.4, **options}), None)


def exclude(what):
    bpy.context.view_layer.layer_collection.children[what.name].exclude = True


# A library has a lamp, which is a template with a part and with instances of its own.
lamp = collection("Lamp")
post = move_to(instance_on_points(painted("cube", "Post", (0, 0, 1), size=1), source("Rivet")), lamp)
post["prefab"], post.rotation_euler.z = "lamp", 0.5
move_to(painted("cone", "Shade", (0, 0, 1)), lamp).parent = post
bpy.data.libraries.write(f"{folder}/library.blend", {lamp})
for data in (bpy.data.objects, bpy.data.materials):
    for name in ("Post", "Shade", "Rivet"):
        data.remove(data[name])
bpy.data.collections.remove(lamp)
with bpy.data.libraries.load(f"{folder}/library.blend", link=True) as (_, linked):
    linked.collections = ["Lamp"]
for x in range(3):
    place(f"Lamp{x}", linked.collections[0], (4 * x, -12, 0))["a.number"] = x

# A tree has 8 leaves, and a bush 121. Both are spawned and scattered.
tree = instance_on_points(painted("cube", "Tree", (0, 40, 0), size=1), source("Leaf"))
bush = instance_on_points(grid("Bush", 5, 40, cells=10), source("Twig"), keep_surface=False)
tree["prefab"], bush["prefab"] = "tree", "bush"
for name, x in (("tree", -12), ("tree", -9), ("bush", -5)):
    empty("Spawn", location=(x, -12, 0))["archetype"] = name
instance_on_points(grid("Wood", -12), tree)

# A whole collection is scattered, whose template has an empty as its root.
cast = collection("Cast", linked=True)
hero = empty("Hero", cast)
hero["prefab"] = "hero"
for name, z in (("Body", 0), ("Head", 1)):
    move_to(painted("cube", name, (0, 0, z), size=0.5), cast).parent = hero
instance_on_points(grid("Stage", -8), cast)

# One marker is scattered as it is, and one has a parameter.
for name, x in (("Plain", -4), ("Named", 0)):
    marker = move_to(empty(name + "Marker"), None)
    marker["archetype"] = "hero"
    instance_on_points(grid(name, x), marker)
marker["a.name"] = "Ada"

# Sources that the viewport does not show.
stock = collection("Stock", linked=True)
instance_on_points(grid("Beach", 4), move_to(painted("cube", "Rock", (0, 30, 0)), stock))
chair = collection("Chair")
stock.children.link(chair)
move_to(painted("cube", "Seat", size=0.5), chair)
for x in range(5):
    place(f"Chair{x}", chair, (x, 12, 0))
exclude(stock)

# Instancers that the viewport does not show, and one that renders do not.
instance_on_points(grid("Eye", -12, 6), source("OnEye")).hide_set(True)
instance_on_points(grid("Monitor", -8, 6), source("OnMonitor")).hide_viewport = True
away = collection("Away", linked=True)
move_to(instance_on_points(grid("Excluded", -4, 6), source("OnExcluded")), away)
exclude(away)
instance_on_points(grid("Camera.off", 0, 6), source("OnCamera")).hide_render = True
instance_on_points(grid("Paused", 4, 6), source("OnPaused")).modifiers[0].show_viewport = False
instance_on_points(grid("Lit", 8, 6), move_to(bpy.data.objects["Light"].copy(), None))

raft = instance_on_points(grid("Raft", 0, -6), source("Barrel"))
for frame, raft.location.x in ((1, 0), (12, 10), (240, 10)):
    raft.keyframe_insert("location", frame=frame)
bpy.context.scene.frame_set(1)

before = state()
export(f"{folder}/scene.glb", exporter)
with open(f"{folder}/expected.json", "w") as file:
    json.dump({"unchanged": state() == before}, file)
