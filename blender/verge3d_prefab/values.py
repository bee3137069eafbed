"""The values that each authoring key takes, as the runtime reads them. 3ds Max writes all as text, so text may do."""
import math
import re
from typing import Any, Optional

from . import keys

LIMITS = {"pool.size": 50_000, "pool.max": 200_000, "scatter.count": 5_000_000, "row.count": 10_000}
RANGES = {"scatter.turn": 360, "scatter.align": 1, "scatter.maxSlope": 180, "scatter.spacing": 1e9, "lod": 1e9,
          "scatter.lod": 1e9, "row.spacing": 1e9, "scatter.seed": 2 ** 31 - 1, **LIMITS}
WHOLE = (*LIMITS, "scatter.seed")
FLAGS = ("pool.prewarm", "row.fit", "row.turn")
WHEN_FULL = ("refuse", "recycle-oldest")
FRAMES = re.compile(r"[\s[(]*(\d+(?:\.\d+)?)(?:\s*(?:[-–,;]|\.\.)\s*|\s+)(\d+(?:\.\d+)?)[\s\])]*")

#: What is wrong, and the nearest value that is right. None for that means that the key has to go.
Fault = tuple[str, Any]


def as_number(value: Any) -> Optional[float]:
    if isinstance(value, str) and re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+", value.strip()):
        return None
    try:
        number = float(value.replace(",", ".") if isinstance(value, str) else value)
    except (TypeError, ValueError):
        return None
    return number if math.isfinite(number) else None


def is_flag(value: Any) -> bool:
    return value in (0, 1) or str(value).strip().lower() in ("0", "1", "true", "false", "")


def number_fault(key: str, value: Any) -> Optional[Fault]:
    number = as_number(value)
    if number is None:
        may_be_blank = key.endswith("lod") and is_flag(value) or key.startswith("row.") and value == ""
        return None if may_be_blank else ("must be a number", None)
    nearest = min(max(number, -RANGES[key] if key == "scatter.seed" else 0), RANGES[key])
    nearest = round(nearest) if key in WHOLE else float(nearest)
    return None if nearest == number else (f"cannot be {value}", nearest)


def scale_fault(value: Any) -> Optional[Fault]:
    if isinstance(value, str):
        text = re.sub(r"(\.\d+),(?!\s)", r"\1;", re.sub(r"[][()]", "", value).strip())
        value = re.split(r"\s*;\s*|,?\s+", text)
    numbers = [as_number(each) or 0 for each in (value if isinstance(value, list) else [value])]
    is_right = 1 <= len(numbers) <= 2 and min(numbers) > 0
    return None if is_right else ("must be one or two numbers above 0", keys.SCATTER_DEFAULTS["scatter.scale"])


def fault_of(key: str, value: Any) -> Optional[Fault]:
    """`key` is spelt as in `keys.KNOWN_KEYS`, or begins with "clip."."""
    if key in RANGES:
        return number_fault(key, value)
    if key == "scatter.scale":
        return scale_fault(value)
    if key in FLAGS and not is_flag(value):
        return "must be 0 or 1", 1
    if key == "pool.whenFull" and str(value).strip().lower() not in WHEN_FULL:
        meant = WHEN_FULL[any(word in str(value).lower() for word in ("recycle", "old"))]
        return f"must be {' or '.join(WHEN_FULL)}", meant
    if key in keys.NAME_KEYS and (not isinstance(value, (str, int)) or keys.clean(value) in keys.RESERVED):
        return "must be a name", None
    if key == "scatter" and all(re.search(r":\s*0*\.?0+\s*$", item) for item in re.split("[,;]", str(value)) if item):
        return "needs an archetype with a weight above 0", None
    if key.startswith("clip."):
        frames = FRAMES.fullmatch(str(value))
        if not frames or float(frames[1]) >= float(frames[2]):
            return 'must be a first and a later last frame, such as "10-40"', None
    return None
