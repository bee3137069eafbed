"""Reads and writes the curves of actions. From Blender 4.4 on, an action has a slot for each thing that it animates."""
from contextlib import ExitStack
from typing import Any

import bpy
from bpy.types import Action, FCurve

from .temporary import add_data, change

HAS_SLOTS = bpy.app.version >= (4, 4)


def slot_of(user: Any) -> Any:
    """Of animation data or of a strip."""
    return getattr(user, "action_slot", None)


def curves_of(action: Action, slot: Any) -> list[FCurve]:
    if not HAS_SLOTS:
        return list(action.fcurves)
    slot = slot or next(iter(action.slots), None)
    bags = (strip.channelbag(slot) for layer in action.layers for strip in layer.strips if slot)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def play_new_action(undo: ExitStack, owner: Any) -> Action:
    """The owner plays an empty action, and no strip, until `undo` is closed."""
    data = owner.animation_data
    action = add_data(undo, bpy.data.actions, bpy.data.actions.new("Clips"))
    change(undo, data, "use_tweak_mode", False)
    if slot_of(data):
        undo.callback(setattr, data, "action_slot", data.action_slot)
    for name, value in (("use_nla", False), ("action", action)):
        change(undo, data, name, value)
    return action


def add_curve(action: Action, owner: Any, path: str, index: int, points: list[float]) -> None:
    """`points` are frames and values in turn, with straight lines between them."""
    if HAS_SLOTS:
        curve = action.fcurve_ensure_for_datablock(owner, path, index=index)
    else:
        curve = action.fcurves.new(path, index=index)
    curve.keyframe_points.add(len(points) // 2)
    curve.keyframe_points.foreach_set("co", points)
    for point in curve.keyframe_points:
        point.interpolation = "LINEAR"
    curve.update()
