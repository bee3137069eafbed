"""The mistakes of docs/troubleshooting.md that can be seen in Blender, each with its fix."""
from dataclasses import dataclass
from difflib import get_close_matches
from functools import partial
from typing import Any, Callable, Iterator, Optional

from bpy.types import Object, Scene

from . import keys

LIMITS = {"pool.size": 50_000, "pool.max": 200_000, "scatter.count": 5_000_000}
RANGES = {"scatter.turn": 360, "scatter.align": 1, "scatter.maxSlope": 180, "scatter.spacing": 1e9, **LIMITS}


@dataclass
class Finding:
    code: str
    object: str
    message: str
    cure: str
    fix: Callable[[], None]


def put(owner: Any, key: str, value: Any) -> None:
    owner[key] = value


def remove(obj: Object, key: str) -> None:
    """From the object, or else from its data."""
    owner = obj if keys.spelling(obj, keys.clean(key)) else obj.data
    del owner[key if key in owner else keys.spelling(owner, key)]


def rename(obj: Object, old: str, new: str) -> None:
    value = obj[old] if old in obj else keys.value_of(obj, old)
    value = value.to_list() if hasattr(value, "to_list") else value
    remove(obj, old)
    obj[new] = value


def check_export(scene: Scene, first_scene: Scene) -> Iterator[Finding]:
    settings = getattr(first_scene, "v3d_export", None)
    if settings is not None:
        if not settings.export_custom_props:
            yield Finding("no-custom-props", "", "Export Custom Props is off, so no key reaches the browser.",
                          "Turn it on", partial(setattr, settings, "export_custom_props", True))
        return
    remembered = scene.get("glTF2ExportSettings")
    options = remembered.to_dict() if remembered else {}
    if not options.get("export_extras"):
        yield Finding("no-custom-props", "", "The glTF exporter is not set to include Custom Properties.",
                      "Include them", partial(put, scene, "glTF2ExportSettings", {**options, "export_extras": True}))


def check_key(obj: Object, key: str) -> Iterator[Finding]:
    word, value = keys.clean(key), obj[key]
    head, *path = [keys.clean(part) for part in word.split(".")]
    known = {each.lower(): each for each in keys.KNOWN_KEYS}
    meant = known.get(word.lower())
    drop = partial(remove, obj, key)
    if head.lower() in ("a", "t") and path:
        longer = [other for other in obj.keys() if other.startswith(key + ".")]
        if any(part in keys.RESERVED for part in path):
            yield Finding("bad-key", obj.name, f'"{key}" has an empty or reserved part.', "Remove it", drop)
        elif longer and not (head.lower() == "t" and len(path) == 1 and value in (0, 1)):
            yield Finding("key-conflict", obj.name, f'"{key}" stands beside "{longer[0]}".', "Remove it", drop)
    elif meant is None:
        for near in get_close_matches(word.lower(), [each for each in known if each not in ("lod", "scatter")], 1, 0.8):
            yield Finding("unknown-key", obj.name, f'"{key}" means nothing.', f'Rename it to "{known[near]}"',
                          partial(rename, obj, key, known[near]))
    elif meant in keys.NAME_KEYS and (not isinstance(value, (str, int)) or keys.clean(value) in keys.RESERVED):
        yield Finding("bad-value", obj.name, f'"{key}" must be a name.', "Remove it", drop)
    elif meant in RANGES and isinstance(value, (int, float)):
        nearest = min(max(value, 0), RANGES[meant])
        nearest = round(nearest) if meant in LIMITS else type(value)(nearest)
        if nearest != value:
            yield Finding("limit" if value > LIMITS.get(meant, value) else "bad-value", obj.name,
                          f'"{key}" cannot be {value}.', f"Make it {nearest}", partial(put, obj, key, nearest))


def check_archetypes(obj: Object, templates: dict[str, Object]) -> Iterator[Finding]:
    """A name that is like none may come from code, or from another scene."""
    marked = None if keys.name_of(obj, "prefab.file") else keys.name_of(obj, "archetype")
    for key, name in [("archetype", marked), *(("scatter", each) for each in keys.scattered(obj))]:
        by_case = {each.lower(): each for each in templates}
        for near in get_close_matches(name.lower(), list(by_case), 1, 0.75) if name and name not in templates else []:
            text = (keys.name_of(obj, key) or "").replace(name or "", by_case[near])
            yield Finding("unknown-archetype", obj.name, f'There is no archetype "{name}".', f'Use "{by_case[near]}"',
                          partial(put, obj, keys.spelling(obj, key) or key, text))


def move_keys(obj: Object, target: Object) -> None:
    for key in ["prefab", *(each for head in ("a", "t", "pool") for each in keys.dotted_keys(obj, head))]:
        target[key] = obj[key] if key in obj else keys.value_of(obj, key)
        remove(obj, key)


def check_template(obj: Object, templates: dict[str, Object]) -> Iterator[Finding]:
    name = keys.name_of(obj, "prefab")
    if not name:
        return
    if templates[name] != obj:
        yield Finding("duplicate-template", obj.name, f'"{templates[name].name}" is the template of "{name}" too.',
                      "Make this a marker", partial(rename, obj, "prefab", "archetype"))
    armature = obj.find_armature()
    if armature and armature in keys.ancestors(obj):
        yield Finding("bad-template", obj.name, "Its armature is outside the template, so copies cannot move.",
                      "Tag the armature", partial(move_keys, obj, armature))


def check_cycles(objects: list[Object]) -> Iterator[Finding]:
    inside = [(owner, marked, obj) for obj in objects if (marked := keys.name_of(obj, "archetype"))
              for above in keys.ancestors(obj) if (owner := keys.name_of(above, "prefab"))]
    for owner, marked, obj in inside:
        reached, before = {marked}, 0
        while len(reached) > before:
            before = len(reached)
            reached |= {inner for outer, inner, _ in inside if outer in reached}
        if owner in reached:
            yield Finding("prefab-cycle", obj.name, f'Through this marker, "{owner}" contains itself.',
                          "Remove its key", partial(remove, obj, "archetype"))


def check_density(obj: Object) -> Iterator[Finding]:
    name: Optional[str] = keys.name_of(obj, "scatter.density")
    if not name or obj.type != "MESH":
        return
    trees = [each.node_tree for each in obj.data.materials if each and each.node_tree]
    images = [node.image.name for tree in trees for node in tree.nodes if getattr(node, "image", None)]
    known = [*obj.data.color_attributes.keys(), *images, *(each.rpartition(".")[0] for each in images)]
    if name not in known:
        near = (get_close_matches(name, known, 1, 0.5) or [""])[0]
        yield Finding("unknown-object", obj.name, f'It has no colour attribute or texture "{name}".',
                      f'Use "{near}"' if near else "Scatter evenly",
                      partial(put, obj, keys.spelling(obj, "scatter.density") or "scatter.density", near))


def check(scene: Scene, first_scene: Scene) -> list[Finding]:
    """Verge3D takes its export settings from the first scene of the file."""
    objects = list(scene.objects)
    templates = keys.templates(objects)
    findings = list(check_export(scene, first_scene))
    for obj in objects:
        findings += [finding for key in obj.keys() for finding in check_key(obj, key)]
        findings += [*check_archetypes(obj, templates), *check_template(obj, templates), *check_density(obj)]
    return findings + list(check_cycles(objects))
