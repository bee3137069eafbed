"""Changes to the scene that last for one export. Closing the ExitStack takes them back, the last one first."""
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, Callable, Iterable, Optional

import bpy
from bpy.types import Collection, Context, Object
from mathutils import Matrix

from . import keys


@dataclass
class Exporter:
    """What differs between the exporters, and between one export and the next."""

    is_verge3d: bool
    takes: Callable[[Object], bool]
    #: Where an object is sure to be taken.
    collection: Collection
    y_up: bool = True
    #: Whether it moves the centre of the objects that have no parent to the origin.
    centres: bool = False
    has_animations: bool = True


def change(undo: ExitStack, owner: Any, name: str, value: Any) -> None:
    if getattr(owner, name) != value:
        before = getattr(owner, name)
        undo.callback(setattr, owner, name, tuple(before) if isinstance(value, tuple) else before)
        setattr(owner, name, value)


def add_key(undo: ExitStack, obj: Object, key: str, value: Any) -> None:
    """A key that the artist has written stays as it is."""
    if keys.value_of(obj, key) is None:
        obj[key] = value
        undo.callback(obj.pop, key)


def add_data(undo: ExitStack, data: Any, made: Any) -> Any:
    """`data` is the list in `bpy.data` that has it."""
    undo.callback(data.remove, made)
    return made


def reveal(undo: ExitStack, context: Context, objects: Iterable[Object]) -> None:
    """Blender evaluates only what the viewport shows."""
    hidden = [obj for obj in objects if not obj.visible_get()]
    if not hidden:
        return
    shown = add_data(undo, bpy.data.collections, bpy.data.collections.new("Revealed"))
    context.scene.collection.children.link(shown)
    for obj in hidden:
        shown.objects.link(obj)
        change(undo, obj, "hide_viewport", False)
    context.view_layer.update()
    for obj in hidden:
        if obj.hide_get():
            obj.hide_set(False)
            undo.callback(obj.hide_set, True)


@dataclass
class Export:
    """One export that is under way."""

    undo: ExitStack
    context: Context
    exporter: Exporter
    #: The objects that the exporter takes. The copies of templates from elsewhere join them.
    objects: list[Object]
    #: What was left out, and why.
    warnings: set[str] = field(default_factory=set)
    #: The objects that are there for this export alone.
    added: list[Object] = field(default_factory=list)
    #: The objects that have some of those as children.
    parents: set[Optional[Object]] = field(default_factory=set)

    def add(self, obj: Object, parent: Optional[Object]) -> Object:
        add_data(self.undo, bpy.data.objects, obj)
        self.exporter.collection.objects.link(obj)
        self.added.append(obj)
        obj.hide_viewport = obj.hide_render = obj.hide_select = False
        obj.parent = parent
        self.parents.add(parent)
        return obj

    def add_child(self, obj: Object, parent: Object, matrix: Matrix) -> Object:
        self.add(obj, parent)
        obj.parent_type = "OBJECT"
        obj.matrix_parent_inverse, obj.matrix_basis = Matrix.Identity(4), matrix
        return obj

    def add_root(self, obj: Object) -> Object:
        """It keeps its place in the world. A parent keeps it from moving the centre of the export."""
        to_world = obj.parent.matrix_world @ obj.matrix_parent_inverse if obj.parent else Matrix.Identity(4)
        scenery = (each for each in self.objects if not keys.spawned_root(each) and each.matrix_world.determinant())
        parent = next(scenery, None) if self.exporter.centres else None
        if parent is None and obj.parent:
            parent = self.add(bpy.data.objects.new(obj.name + ".parent", None), None)
            parent.matrix_world = to_world
        self.add(obj, parent)
        if parent:
            obj.parent_type, obj.matrix_parent_inverse = "OBJECT", parent.matrix_world.inverted_safe() @ to_world
        return obj

    def finish(self) -> None:
        """An export of the selection takes the added objects too."""
        if not self.added:
            return
        view_layer = self.context.view_layer
        view_layer.update()
        listed = set(view_layer.objects)
        for obj in self.added:
            if obj in listed:
                obj.select_set(True)
