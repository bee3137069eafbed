"""Draws each marker's template in the viewport. It is an overlay, so there is nothing to save or to export."""
from typing import Any, Optional

import bpy
import gpu
import numpy as np
from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Object
from gpu_extras.batch import batch_for_shader
from mathutils import Matrix

from . import keys

LIGHT = np.array([0.35, -0.45, 0.82], dtype=np.float32)

_handles: list[Any] = []
#: By the name of a mesh object.
_batches: dict[str, Any] = {}
#: The names of each marker and of its template. Empty until the next redraw, once the scene has changed.
_pairs: list[list[tuple[str, str]]] = []


def marker_pairs(objects: list[Object]) -> list[tuple[str, str]]:
    tagged = [obj for obj in objects if obj.keys() or (obj.data and obj.data.keys())]
    templates = keys.templates(tagged)
    marked = [(obj, templates.get(keys.name_of(obj, "archetype") or "")) for obj in tagged]
    return [(marker.name, template.name) for marker, template in marked if template and template != marker]


def parts(template: Object) -> list[tuple[Object, Matrix]]:
    """The meshes in a marker's space. An entity has its template's rotation and scale, and not its position."""
    to_origin = Matrix.Translation(-template.matrix_world.translation)
    return [(part, to_origin @ part.matrix_world) for part in (template, *template.children_recursive)
            if part.type == "MESH"]


def build_batch(part: Object, shader: Any) -> Any:
    evaluated = part.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh = evaluated.to_mesh()
    try:
        mesh.calc_loop_triangles()

        def read(items: Any, name: str, size: int, kind: Any) -> Any:
            values = np.empty(len(items) * size, dtype=kind)
            items.foreach_get(name, values)
            return values.reshape(-1, size)

        corners = read(mesh.loop_triangles, "vertices", 3, np.int32).ravel()
        palette = np.array([slot.material.diffuse_color[:] if slot.material else (0.8, 0.8, 0.8, 1)
                            for slot in part.material_slots] or [(0.8, 0.8, 0.8, 1)], dtype=np.float32)
        colors = palette[read(mesh.loop_triangles, "material_index", 1, np.int32).ravel().clip(0, len(palette) - 1)]
        shade = 0.5 + 0.3 * (read(mesh.loop_triangles, "normal", 3, np.float32) @ LIGHT)
        colors[:, :3] = (colors[:, :3] * shade[:, None]) ** (1 / 2.2)
        positions = read(mesh.vertices, "co", 3, np.float32)[corners]
        return batch_for_shader(shader, "TRIS", {"pos": positions, "color": colors.repeat(3, axis=0)})
    finally:
        evaluated.to_mesh_clear()


def draw() -> None:
    objects = bpy.context.scene.objects
    if not _pairs:
        _pairs.append(marker_pairs(list(objects)))
    shader = gpu.shader.from_builtin("SMOOTH_COLOR")
    gpu.state.depth_test_set("LESS_EQUAL")
    gpu.state.depth_mask_set(True)
    parts_of: dict[str, list[tuple[Object, Matrix]]] = {}
    for marker_name, template_name in _pairs[0]:
        marker, template = bpy.data.objects.get(marker_name), bpy.data.objects.get(template_name)
        if not marker or not template or not marker.visible_get():
            continue
        if template_name not in parts_of:
            parts_of[template_name] = parts(template)
        for part, matrix in parts_of[template_name]:
            if part.name not in _batches:
                _batches[part.name] = build_batch(part, shader)
            with gpu.matrix.push_pop():
                gpu.matrix.multiply_matrix(marker.matrix_world @ matrix)
                _batches[part.name].draw(shader)
    gpu.state.depth_mask_set(False)
    gpu.state.depth_test_set("NONE")


@persistent  # type: ignore[misc]
def forget(_scene: Any = None, depsgraph: Optional[Depsgraph] = None) -> None:
    _pairs.clear()
    if depsgraph is None:
        _batches.clear()
        return
    for update in depsgraph.updates:
        if isinstance(update.id, bpy.types.Material):
            _batches.clear()
        elif update.is_updated_geometry:
            _batches.pop(update.id.name, None)


def handler_lists() -> list[Any]:
    return [bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.load_post]


def register() -> None:
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", "POST_VIEW"))
    for handlers in handler_lists():
        handlers.append(forget)


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    for handlers in handler_lists():
        handlers.remove(forget)
    forget()
