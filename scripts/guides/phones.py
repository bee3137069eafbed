"""An app with heavy images, for docs/guides/phones.md."""
import bpy
from following import clear, export, follow, material, model, set_stage


def steps():
    clear()
    set_stage((0, -7, 2), (0, 0, 0))
    for i, (name, size) in enumerate((("Leather", 4096), ("Label", 4096), ("Fabric", 2048))):
        look = material(name, (1, 1, 1))
        texture = look.node_tree.nodes.new("ShaderNodeTexImage")
        texture.image = bpy.data.images.new(name, size, size)
        texture.image.generated_type = "UV_GRID" if i == 1 else "COLOR_GRID"
        texture.image.pixels[i] = 0.5
        texture.image.pack()
        look.node_tree.links.new(texture.outputs[0], look.node_tree.nodes["Principled BSDF"].inputs["Base Color"])
        model(name, look, ("uv_sphere", (1.3 * (i - 1), 0, -1), (0.6, 0.6, 0.6)))
        bpy.ops.object.shade_smooth()
    export("phones.glb")
    yield


follow(steps(), ())
