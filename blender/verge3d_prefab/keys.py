"""The authoring keys, read as the runtime reads them. They are plain custom properties."""
import unicodedata
from typing import Any, Iterator, Optional

from bpy.types import Object

POOL_KEYS = ("pool.size", "pool.prewarm", "pool.max", "pool.whenFull")
SCATTER_DEFAULTS: dict[str, Any] = {
    "scatter.count": 1000,
    "scatter.seed": 1,
    "scatter.spacing": 0.0,
    "scatter.scale": [0.8, 1.2],
    "scatter.turn": 360.0,
    "scatter.align": 0.0,
    "scatter.maxSlope": 90.0,
    "scatter.density": "",
}
NAME_KEYS = ("prefab", "archetype", "instKey", "scatter")
ROW_DEFAULTS: dict[str, Any] = {"row.to": "", "row.count": 5, "row.spacing": 0.0, "row.fit": 0, "row.turn": 1}
KNOWN_KEYS = (*NAME_KEYS, "lod", *POOL_KEYS, *SCATTER_DEFAULTS, "scatter.lod", "prefab.file", "bind.visible",
              "bind.material", "row.of", *ROW_DEFAULTS)
RESERVED = ("", "__proto__", "constructor", "prototype")


def clean(name: object) -> str:
    return unicodedata.normalize("NFC", str(name).strip())


def spelling(obj: Object, key: str) -> Optional[str]:
    """How an object spells a key, if it has it. Letter case and spaces make no difference."""
    return next((own for own in obj.keys() if clean(own).lower() == key.lower()), None)


def value_of(obj: Object, key: str) -> Any:
    """The object's value, or else that of its data."""
    for owner in (obj, obj.data):
        own = owner and spelling(owner, key)
        if own:
            return owner[own]
    return None


def name_of(obj: Object, key: str) -> Optional[str]:
    value = value_of(obj, key)
    return None if value is None else clean(value) or None


def dotted_keys(obj: Object, head: str) -> list[str]:
    return sorted(key for key in obj.keys() if clean(key).lower().startswith(head + "."))


def templates(objects: list[Object]) -> dict[str, Object]:
    """By archetype. Of two with the same key, the runtime takes the first by name."""
    found: dict[str, Object] = {}
    for obj in sorted(objects, key=lambda each: str(each.name)):
        name = name_of(obj, "prefab")
        if name:
            found.setdefault(name, obj)
    return found


def ancestors(obj: Object) -> Iterator[Object]:
    while obj.parent:
        obj = obj.parent
        yield obj


def is_spawned(obj: Object) -> bool:
    """Whether it is a template or a marker. The browser shows entities in place of both."""
    return bool(name_of(obj, "prefab") or name_of(obj, "archetype"))


def spawned_root(obj: Object) -> Optional[Object]:
    """The nearest template or marker that it is, or lies in."""
    return next((each for each in (obj, *ancestors(obj)) if is_spawned(each)), None)


def scattered(obj: Object) -> list[str]:
    """The archetypes in a value such as "tree: 3, bush: 1"."""
    items = (name_of(obj, "scatter") or "").replace(";", ",").split(",")
    parts = [item.rpartition(":") for item in items if item.strip()]
    return [clean(name if weight.strip().replace(".", "", 1).isdigit() and colon else name + colon + weight)
            for name, colon, weight in parts]


def unique(name: str, taken: set[str]) -> str:
    numbered = (f"{name}.{number}" for number in range(2, len(taken) + 3))
    return name if name not in taken else next(each for each in numbered if each not in taken)


def parse_value(text: str) -> Any:
    """A number where the text is one that reads back the same, and else the text."""
    for kind in (int, float):
        try:
            number = kind(text)
        except ValueError:
            continue
        if str(number) == text.strip() and abs(number) < 2 ** 31:
            return number
    return text
