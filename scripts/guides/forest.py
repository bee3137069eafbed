"""The steps of docs/guides/forest.md."""
import bpy
from following import clear, export, follow, material, model, picture, prefab, set_stage
from mathutils import noise


def steps():
    clear()
    set_stage((0, -105, 34), (0, -40, 0))
    tiers = [("cone", (0, 0, 2.2 + 0.9 * i), (1.7 - 0.3 * i, 1.7 - 0.3 * i, 1)) for i in range(5)]
    tree = model("Fir", material("Needles", (0.03, 0.17, 0.06)), ("cylinder", (0, 0, 0.6), (0.2, 0.2, 0.9)), *tiers)
    tree.location = (0, -125, 0)
    prefab.make_template()

    bpy.ops.mesh.primitive_grid_add(x_subdivisions=50, y_subdivisions=50, size=240, location=(0, 0, 0))
    ground = bpy.context.object
    ground.name = "Ground"
    ground.data.materials.append(material("Grass", (0.2, 0.3, 0.08)))
    for vertex in ground.data.vertices:
        vertex.co.z = 12 * noise.noise(vertex.co / 50)
    bpy.ops.object.shade_smooth()
    prefab.add_scatter(archetype="fir")
    ground["scatter.count"], ground["scatter.spacing"], ground["scatter.scale"] = 3000, 2.5, [0.7, 1.3]
    yield from picture("forest-scatter", (0, -95, 0), 95)
    export("forest.glb")


follow(steps(), ("Scatter",))
