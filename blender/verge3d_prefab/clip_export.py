"""Lets each exporter write all the clips of a template.

Verge3D's writes only the active action. So the clips are laid one after another in a new action, and `clip.*` keys name
their frames. Blender's writes each action that is alone on an NLA track.
"""
from contextlib import ExitStack
from typing import Any, Optional

import bpy
from bpy.types import FCurve, Object

from . import keys
from .actions import add_curve, play_new_action
from .clips import Clip, Take, clips_of
from .temporary import Export, add_key, change

#: Frames between two clips, so that neither blends into the other.
GAP = 2
LONGEST_KEY = 63

Channel = tuple[str, int]


def value_at(owner: Any, channel: Channel) -> Optional[float]:
    """None if the owner has no such property."""
    try:
        value = owner.path_resolve(channel[0])
        return float(value[channel[1]] if hasattr(value, "__len__") else value)
    except (ValueError, TypeError, IndexError):
        return None


def keep_value(undo: ExitStack, owner: Any, path: str) -> None:
    """Playing an action leaves its values behind."""
    holder, dot, name = path.rpartition(".")
    if name.isidentifier():
        value = owner.path_resolve(path)
        undo.callback(setattr, owner.path_resolve(holder) if dot else owner, name,
                      tuple(value) if hasattr(value, "__len__") else value)


def rest_value(owner: Any, channel: Channel) -> float:
    """A bone that a clip does not move is at rest. Anything else stays as it is."""
    holder, _, name = channel[0].rpartition(".")
    if holder.startswith("pose.bones") and name in ("location", "rotation_euler", "rotation_quaternion", "scale"):
        return float(name == "scale" or (name == "rotation_quaternion" and channel[1] == 0))
    return value_at(owner, channel) or 0.0


def sample(curve: FCurve, take: Take, length: int, repeats: bool) -> list[float]:
    span = take.end - take.start
    passed = (frame * abs(take.speed) for frame in range(length + 1))
    offsets = [each % span if repeats and span else min(each, span) for each in passed]
    return [curve.evaluate(take.start + each if take.speed > 0 else take.end - each) for each in offsets]


def lay_out(undo: ExitStack, owner: Any, clips: list[Clip], starts: list[int], steady: Optional[Take],
            first_frame: int) -> None:
    takes = [steady or clip.takes.get(owner) for clip in clips]
    curves = [{(curve.data_path, curve.array_index): curve for curve in take.curves} if take else {} for take in takes]
    points: dict[Channel, list[float]] = {}
    for channel in {each: None for own in curves for each in own if value_at(owner, each) is not None}:
        pairs: list[tuple[int, float]] = []
        for clip, start, take, own in zip(clips, starts, takes, curves):
            values = (sample(own[channel], take, clip.length, steady is not None) if take and channel in own
                      else [rest_value(owner, channel)] * (clip.length + 1))
            pairs += [(first_frame + start + frame, value) for frame, value in enumerate(values)]
        if pairs[0][0] > first_frame:
            pairs.insert(0, (first_frame, pairs[0][1]))
        points[channel] = [number for pair in pairs for number in pair]
    for path in {path for path, _ in points}:
        keep_value(undo, owner, path)
    action = play_new_action(undo, owner)
    for (path, index), numbers in points.items():
        add_curve(action, owner, path, index, numbers)


def name_ranges(export: Export, template: Object, clips: list[Clip], steady: dict[Any, Take]) -> None:
    undo, scene = export.undo, export.context.scene
    settings = bpy.data.scenes[0].v3d_export
    first_frame = scene.frame_start if settings.export_move_keyframes else 0
    owners = list(dict.fromkeys([*(owner for clip in clips for owner in clip.takes), *steady]))
    # Frames that the artist has typed are those of the active action, so that stays where it is.
    has_typed = (any(keys.dotted_keys(part, "clip") for part in (template, *template.children_recursive))
                 and any(owner.animation_data and owner.animation_data.action for owner in clips[0].takes))
    starts = [max(0, round(min(take.start for take in clips[0].takes.values())) - first_frame) if has_typed else 0]
    for clip in clips:
        starts.append(starts[-1] + clip.length + GAP)
    for owner in owners:
        if not owner.animation_data:
            owner.animation_data_create()
            undo.callback(owner.animation_data_clear)
        lay_out(undo, owner, clips, starts, steady.get(owner), first_frame)
    if settings.export_frame_range:
        change(undo, scene, "frame_start", min(scene.frame_start, first_frame))
        change(undo, scene, "frame_end", max(scene.frame_end, first_frame + starts[-1]))
    taken = {owner.name for owner in owners}
    for clip, start in list(zip(clips, starts))[has_typed:]:
        key = f"clip.{clip.name}"
        if len(key.encode()) > LONGEST_KEY or clip.name in taken or clip.name in keys.RESERVED:
            export.warnings.add(f'The clip "{clip.name}" of "{template.name}" is left out, as its name is too long or '
                                "that of an object. Rename it.")
        else:
            add_key(undo, template, key, f"{start}-{start + clip.length}")


def add_tracks(undo: ExitStack, clips: list[Clip]) -> None:
    for clip in clips:
        for owner, take in clip.takes.items():
            if not owner.animation_data:
                owner.animation_data_create()
                undo.callback(owner.animation_data_clear)
            data = owner.animation_data
            alone = [track.strips[0].action for track in data.nla_tracks if len(track.strips) == 1]
            if take.action in (data.action, *alone):
                continue
            if data.nla_tracks.active:
                undo.callback(setattr, data.nla_tracks, "active", data.nla_tracks.active)
            for path in {curve.data_path for curve in take.curves
                         if value_at(owner, (curve.data_path, curve.array_index)) is not None}:
                keep_value(undo, owner, path)
            track = data.nla_tracks.new()
            undo.callback(data.nla_tracks.remove, track)
            track.name, track.mute = clip.name, True
            strip = track.strips.new(clip.name, int(take.start), take.action)
            if take.slot:
                strip.action_slot = take.slot


def stage_clips(export: Export) -> None:
    for template in keys.templates(export.objects).values():
        clips, steady = clips_of(template)
        if clips and export.exporter.is_verge3d:
            name_ranges(export, template, clips, steady)
        elif clips:
            add_tracks(export.undo, clips)
