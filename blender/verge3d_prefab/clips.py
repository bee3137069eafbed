"""Finds the clips of a template: its active action, its NLA strips, and the unused actions that fit its armature."""
import math
import re
from dataclasses import dataclass, field
from typing import Any, Iterator

import bpy
from bpy.types import Action, FCurve, Object

from . import keys
from .actions import curves_of, slot_of

#: The names that Blender gives to tracks.
UNNAMED = re.compile(r"(NlaTrack|\[Action Stash\])(\.\d+)?$")
BONE = re.compile(r'pose\.bones\["(.*?)"\]\.')


@dataclass
class Take:
    """What one object, or its shape keys, does in a clip."""

    action: Action
    slot: Any
    start: float
    end: float
    #: Frames of the action for each frame of the clip.
    speed: float = 1

    @property
    def curves(self) -> list[FCurve]:
        return [curve for curve in curves_of(self.action, self.slot) if not curve.mute]

    @property
    def length(self) -> int:
        return max(1, math.ceil((self.end - self.start) / abs(self.speed) - 1e-3))


@dataclass
class Clip:
    name: str
    #: By the object or the shape keys that it animates.
    takes: dict[Any, Take] = field(default_factory=dict)

    @property
    def length(self) -> int:
        return max(take.length for take in self.takes.values())


def owners_in(template: Object) -> list[Any]:
    parts = [part for part in (template, *template.children_recursive) if keys.spawned_root(part) == template]
    shapes = (getattr(part.data, "shape_keys", None) for part in parts)
    return [*parts, *dict.fromkeys(each for each in shapes if each)]


def whole(action: Action, slot: Any = None) -> Take:
    return Take(action, slot, *action.frame_range)


def fitting_actions(rig: Object) -> Iterator[Action]:
    """Those that nothing plays, and that move bones of this armature alone."""
    for action in bpy.data.actions:
        if action.users == action.use_fake_user and action.users and not action.asset_data:
            bones = {match[1] for curve in curves_of(action, None) if (match := BONE.match(curve.data_path))}
            if bones and all(bpy.utils.unescape_identifier(bone) in rig.pose.bones for bone in bones):
                yield action


def takes_of(owner: Any) -> list[tuple[str, Take]]:
    """The active action comes first. A track that the artist has named gives that name to its only strip."""
    data, found = owner.animation_data, []
    for track in data.nla_tracks if data else []:
        for strip in track.strips:
            if strip.action and not strip.mute:
                is_named = len(track.strips) == 1 and not UNNAMED.match(track.name)
                speed = (-1 if strip.use_reverse else 1) / strip.scale
                take = Take(strip.action, slot_of(strip), strip.action_frame_start, strip.action_frame_end, speed)
                found.append((track.name if is_named else strip.action.name, take))
    if data and data.action:
        name = next((name for name, take in found if take.action == data.action), data.action.name)
        found.insert(0, (name, whole(data.action, slot_of(data))))
    if getattr(owner, "type", None) == "ARMATURE" and owner.pose:
        found += [(action.name, whole(action)) for action in fitting_actions(owner)]
    first: dict[str, Take] = {}
    for name, take in found:
        if take.curves:
            first.setdefault(keys.clean(name), take)
    return list(first.items())


def clips_of(template: Object) -> tuple[list[Clip], dict[Any, Take]]:
    """Gives the clips, and what goes on in all of them: the action of a part that has only that one, as a fan has."""
    by_owner = {owner: takes for owner in owners_in(template) if (takes := takes_of(owner))}
    steady = {owner: takes[0][1] for owner, takes in by_owner.items()
              if len(takes) == 1 and owner.animation_data and owner.animation_data.action == takes[0][1].action}
    clips: dict[str, Clip] = {}
    for owner, takes in by_owner.items():
        for name, take in takes if owner not in steady else []:
            clips.setdefault(name, Clip(name)).takes[owner] = take
    for owner in list(steady):
        name = by_owner[owner][0][0]
        if name in clips:
            clips[name].takes[owner] = steady.pop(owner)
    return list(clips.values()), steady
