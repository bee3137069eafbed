"""The steps of docs/guides/crowd.md."""
import os
import sys

from following import export, follow, material, model, picture, prefab, select, set_stage

sys.path.append(os.path.join(os.path.dirname(__file__), "../../examples/crowd"))


def steps():
    from make_crowd import make_walker
    set_stage((0, -15, 7), (0, 0, 0))
    model("Ground", material("Paving", (0.3, 0.36, 0.3)), ("plane", (0, 0, 0), (60, 60, 1)))
    select(make_walker())
    prefab.make_template()
    prefab.toggle(key="instKey")
    yield from picture("crowd-template", (0, 0, 0.9), 4.5)
    export("crowd.glb")


follow(steps(), ("Prefab", "Clips"))
