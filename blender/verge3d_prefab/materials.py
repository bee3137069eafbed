"""Reads the node trees of materials."""
from typing import Any, Iterable, Iterator

from bpy.types import Material, Node, Object


def nodes_in(tree: Any) -> Iterator[Node]:
    """With the nodes of its groups."""
    for node in tree.nodes if tree else []:
        yield node
        yield from nodes_in(getattr(node, "node_tree", None))


def used_nodes(materials: Iterable[Material], *kinds: str) -> list[Node]:
    nodes = (node for material in materials if material for node in nodes_in(material.node_tree))
    return list(dict.fromkeys(node for node in nodes
                              if node.type in kinds and any(output.is_linked for output in node.outputs)))


def materials_below(root: Object) -> list[Material]:
    slots = (slot for part in (root, *root.children_recursive) for slot in part.material_slots)
    return list(dict.fromkeys(slot.material for slot in slots if slot.material))


def instancer_attributes(materials: Iterable[Material]) -> list[Node]:
    return [node for node in used_nodes(materials, "ATTRIBUTE") if node.attribute_type == "INSTANCER"]


def differs_by_object(materials: list[Material]) -> bool:
    """Whether copies that are joined into one mesh would look different."""
    spaces = [node.outputs[name] for node in used_nodes(materials, "TEX_COORD") for name in ("Object", "Generated")]
    return bool(any(space.is_linked for space in spaces) or used_nodes(materials, "OBJECT_INFO")
                or instancer_attributes(materials))
