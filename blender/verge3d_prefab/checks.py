"""The mistakes of docs/troubleshooting.md that can be seen in Blender, each with its fix."""
import re
from difflib import get_close_matches
from functools import partial
from typing import Iterator, Optional

from bpy.types import Object, Scene

from . import keys, values
from .export_checks import check_export, check_foliage
from .finding import Finding, plain, put, remove, rename


def check_value(obj: Object, key: str, meant: str) -> Iterator[Finding]:
    value = plain(obj[key])
    fault = values.fault_of(meant, value)
    # A scene may have a "row.count" of its own, and only a template has clips.
    is_ours = not (meant.startswith("row.") and not keys.spelling(obj, "row.of")
                   or meant.startswith("clip.") and not keys.spawned_root(obj))
    if fault and is_ours:
        cause, right = fault
        code = "limit" if right == values.LIMITS.get(meant, -1) else "bad-value"
        cure, fix = (("Remove it", partial(remove, obj, key)) if right is None
                     else (f"Make it {right}", partial(put, obj, key, right)))
        yield Finding(code, obj.name, f'"{key}" {cause}.', cure, fix)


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
    elif meant or (head.lower() == "clip" and path):
        yield from check_value(obj, key, meant or "clip." + path[0])
    elif head.lower() != "row":
        for near in get_close_matches(word.lower(), [each for each in known if each not in ("lod", "scatter")], 1, 0.8):
            cure, fix = (("Remove it", drop) if keys.spelling(obj, near)
                         else (f'Rename it to "{known[near]}"', partial(rename, obj, key, known[near])))
            yield Finding("unknown-key", obj.name, f'"{key}" means nothing.', cure, fix)


def check_archetypes(obj: Object, templates: dict[str, Object], in_files: set[Optional[str]]) -> Iterator[Finding]:
    """A name that is like none may come from code, or from another scene."""
    by_case = {each.lower(): each for each in templates}
    wanted = [(key, keys.name_of(obj, key)) for key in ("archetype", "row.of")]
    for key, name in [*wanted, *(("scatter", each) for each in keys.scattered(obj))]:
        if not name or name in templates or name in in_files:
            continue
        for near in get_close_matches(name.lower(), list(by_case), 1, 0.75):
            # Only a whole name is replaced: "tre" is also the beginning of "tree".
            text = re.sub(rf"(^|[,;])(\s*){re.escape(name)}(?=\s*($|[,;:]))",
                          lambda match: match[1] + match[2] + by_case[near], keys.name_of(obj, key) or "")
            yield Finding("unknown-archetype", obj.name, f'There is no archetype "{name}".', f'Use "{by_case[near]}"',
                          partial(put, obj, key, text))


def move_keys(obj: Object, target: Object) -> None:
    for key in ["prefab", *(each for head in ("a", "t", "pool", "clip") for each in keys.dotted_keys(obj, head))]:
        if keys.value_of(target, key) is None:
            target[key] = plain(obj[key] if key in obj else keys.value_of(obj, key))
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
                      partial(put, obj, "scatter.density", near))


def check(scene: Scene, first_scene: Scene) -> list[Finding]:
    """Verge3D takes its export settings from the first scene of the file."""
    objects = list(scene.objects)
    templates = keys.templates(objects)
    in_files = {keys.name_of(obj, "archetype") for obj in objects if keys.name_of(obj, "prefab.file")}
    findings = []
    for obj in objects:
        findings += [finding for key in obj.keys() for finding in check_key(obj, key)]
        findings += [*check_archetypes(obj, templates, in_files), *check_template(obj, templates), *check_density(obj)]
    findings += check_cycles(objects)
    linked = {obj.name for obj in objects if obj.library}
    for finding in findings:
        if finding.object in linked:
            finding.fix = None
    return [*check_export(scene, first_scene), *findings, *check_foliage(scene)]
