"""The steps of docs/guides/configurator.md."""
import bpy
from following import clear, export, follow, material, model, picture, prefab, scene, select, set_stage

OAK, BLUE = (0.62, 0.4, 0.18), (0.08, 0.22, 0.45)


def make_product(name, price, *shapes):
    clear()
    model("Swatch", material("Blue", BLUE), ("cube", (-0.7, 0, 0.05), (0.05, 0.05, 0.05)))
    product = model(name, material("Oak", OAK), *shapes)
    prefab.make_template()
    prefab.add_key(head="a", name="price", value=str(price))
    prefab.bind(key="bind.material")
    return product


def add_fitting(product, key, height):
    select(product)
    scene.cursor.location = (0, 0, height)
    prefab.add_fitting(key=key, kind="module")


def steps():
    legs = [("cube", (x, y, 0.1), (0.02, 0.02, 0.1)) for x in (-0.36, 0.36) for y in (-0.16, 0.16)]
    base = make_product("Base", 49, *legs, ("cube", (0, 0, 0.22), (0.4, 0.2, 0.02)))
    add_fitting(base, "socket", 0.24)
    export("products/base.glb")

    sides = [("cube", (x, 0, 0.18), (0.012, 0.2, 0.18)) for x in (-0.388, 0.388)]
    shelf = make_product("Shelf", 35, *sides, ("cube", (0, 0.19, 0.18), (0.376, 0.01, 0.18)),
                         ("cube", (0, 0, 0.372), (0.4, 0.2, 0.012)))
    yield from picture("configurator-product", (-0.1, 0, 0.2), 2.2)
    add_fitting(shelf, "plug", 0)
    add_fitting(shelf, "socket", 0.384)
    select(bpy.data.objects["Socket"])
    yield from picture("configurator-socket", (-0.1, 0, 0.2), 2.2)
    export("products/shelf.glb")

    clear()
    set_stage((0.9, -3.3, 1.6), (0, 0, 0.62))
    model("Floor", material("Floor", (0.55, 0.55, 0.52)), ("plane", (0, 0, 0), (9, 9, 1)))
    export("configurator.glb")


follow(steps(), ("Prefab", "Parameters and Traits", "Variants", "Sockets"))
