"""A mistake that Check has found, and the small edits that put mistakes right."""
from dataclasses import dataclass
from typing import Any, Callable, Optional

from bpy.types import Object

from . import keys


@dataclass
class Finding:
    code: str
    object: str
    message: str
    cure: str
    #: None if it cannot be put right in this file.
    fix: Optional[Callable[[], None]]


def owner_of(obj: Object, key: str) -> Any:
    """The object if it has the key, and else its data."""
    return obj if key in obj or keys.spelling(obj, keys.clean(key)) or not obj.data else obj.data


def put(obj: Object, key: str, value: Any) -> None:
    owner = owner_of(obj, key)
    own = key if key in owner else keys.spelling(owner, key) or key
    # A property that is there keeps its type.
    owner.pop(own, None)
    owner[own] = value


def remove(obj: Object, key: str) -> None:
    owner = owner_of(obj, key)
    del owner[key if key in owner else keys.spelling(owner, key)]


def plain(value: Any) -> Any:
    return value.to_list() if hasattr(value, "to_list") else value.to_dict() if hasattr(value, "to_dict") else value


def rename(obj: Object, old: str, new: str) -> None:
    value = plain(obj[old] if old in obj else keys.value_of(obj, old))
    remove(obj, old)
    obj[keys.spelling(obj, new) or new] = value
