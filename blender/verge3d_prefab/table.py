"""Encodes instances as the table that the runtime reads. docs/formats.md has the format."""
import base64
import json
from typing import Any, Optional

import numpy as np
from mathutils import Matrix

VERSION = 2
Z_UP_TO_Y_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]], dtype=np.float64)
#: Axes that are further from right angles than this cosine keep their whole matrix.
SHEAR = 1e-5


def quaternions(r: Any) -> Any:
    """Of rotation matrices, as x, y, z, w. Each is read from the row of 4qq' in which it is most exact."""
    xx, yy, zz = r[:, 0, 0], r[:, 1, 1], r[:, 2, 2]
    xy, xz, yz = r[:, 0, 1] + r[:, 1, 0], r[:, 0, 2] + r[:, 2, 0], r[:, 1, 2] + r[:, 2, 1]
    xw, yw, zw = r[:, 2, 1] - r[:, 1, 2], r[:, 0, 2] - r[:, 2, 0], r[:, 1, 0] - r[:, 0, 1]
    rows = np.array([
        [1 + xx - yy - zz, xy, xz, xw],
        [xy, 1 - xx + yy - zz, yz, yw],
        [xz, yz, 1 - xx - yy + zz, zw],
        [xw, yw, zw, 1 + xx + yy + zz],
    ]).transpose(2, 0, 1)
    best = rows[np.arange(len(r)), rows.diagonal(axis1=1, axis2=2).argmax(axis=1)]
    return best / np.linalg.norm(best, axis=1, keepdims=True)


def base64_of(values: Any) -> str:
    return base64.b64encode(values.astype("<f4").tobytes()).decode()


def groups_of(archetype: str, matrices: list[Matrix], colors: Optional[list[tuple[float, ...]]], instancer: Matrix,
              y_up: bool) -> list[dict[str, str]]:
    """The matrices are in the world, and the rows in the instancer's space."""
    values = np.array([row[:] for matrix in matrices for row in matrix], dtype=np.float64).reshape(-1, 4, 4)
    values = np.linalg.inv(np.array(instancer, dtype=np.float64)) @ values
    if y_up:
        values = Z_UP_TO_Y_UP @ values @ Z_UP_TO_Y_UP.T
    finite = np.isfinite(values).all(axis=(1, 2))
    values = values[finite]
    axes = values[:, :3, :3]
    scales = np.linalg.norm(axes, axis=1)
    scales[np.linalg.det(axes) < 0, 0] *= -1
    turns = axes / np.where(scales == 0, 1, scales)[:, None, :]
    plain = np.abs(turns.transpose(0, 2, 1) @ turns - np.eye(3)).max(axis=(1, 2), initial=0) < SHEAR
    layouts = (
        ("trs", plain, np.hstack([values[plain, :3, 3], quaternions(turns[plain]), scales[plain]])),
        ("affine", ~plain, values[~plain, :3, :].transpose(0, 2, 1).reshape(-1, 12)),
    )
    return [{"archetype": archetype, "layout": layout, "rows": base64_of(rows),
             **({"colors": base64_of(np.nan_to_num(np.array(colors))[finite][chosen])} if colors else {})}
            for layout, chosen, rows in layouts if len(rows)]


def encode(**contents: Any) -> str:
    return json.dumps({"version": VERSION, **contents}, separators=(",", ":"))
