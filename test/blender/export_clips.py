"""Exports a character with an active action, two strips on one track, and an unused action."""
import json

import bpy
from scenes import ARGUMENTS, clear, empty, export, painted, state
from verge3d_prefab import clips

folder, exporter = ARGUMENTS
clear()
bpy.ops.object.armature_add()
rig = bpy.context.object
rig.name, rig["prefab"] = "Rig", "hero"
body = painted("cube", "Body")
body.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
body.parent = body.modifiers.new("Armature", "ARMATURE").object = rig
bone = rig.pose.bones[0]


def act(name, axis, reach):
    """In one second, the bone goes `reach` along an axis."""
    rig.animation_data_create().action = None
    for frame, bone.location[axis] in ((1, 0), (25, reach)):
        bone.keyframe_insert("location", index=axis, frame=frame)
    bone.location = (0, 0, 0)
    action, rig.animation_data.action = rig.animation_data.action, None
    action.name, action.use_fake_user = name, True
    return action


walk, run, _, idle = act("Walk", 0, 2), act("Run", 0, 6), act("Jump", 1, 4), act("Idle", 0, -2)
track = rig.animation_data.nla_tracks.new()
for start, action in ((30, walk), (60, run)):
    track.strips.new(action.name, start, action).extrapolation = "NOTHING"
rig.animation_data.action = idle
empty("Spawn")["archetype"] = "hero"
bpy.context.scene.frame_set(1)

before = state()
export(f"{folder}/scene.glb", exporter)
with open(f"{folder}/expected.json", "w") as file:
    json.dump({"unchanged": state() == before, "listed": [clip.name for clip in clips.clips_of(rig)[0]]}, file)
