"""Where the nodes of the assembly graph go: parts on the left flow into the product on the right."""

from __future__ import annotations

from PySide6.QtCore import QRectF

from frida_studio.model import Assembly, Node, SubAssembly

NODE_WIDTH, COLUMN_GAP, ROW_GAP = 150, 34, 8
HEAD_HEIGHT, STEP_HEIGHT = 36, 15


def node_height(node: Node) -> float:
    return HEAD_HEIGHT + STEP_HEIGHT * len(node.steps) + 3 * bool(node.steps)


def lay_out(assembly: Assembly) -> dict[str, QRectF]:
    """Children stand in their order, from the top. Each column fills downward, so no two nodes overlap."""
    boxes: dict[str, QRectF] = {}
    free_from: dict[int, float] = {}

    def place(node: Node, depth: int, wished_top: float) -> QRectF:
        children = [assembly.nodes[child] for child in node.children] if isinstance(node, SubAssembly) else []
        top = max(wished_top, free_from.get(depth, wished_top))
        if children:
            span = sum(node_height(child) + ROW_GAP for child in children) - ROW_GAP
            first_top = max(floor, top + (node_height(node) - span) / 2)
            placed = [place(child, depth + 1, first_top) for child in children]
            top = max(top, (placed[0].top() + placed[-1].bottom() - node_height(node)) / 2)
        boxes[node.id] = QRectF(-depth * (NODE_WIDTH + COLUMN_GAP), top, NODE_WIDTH, node_height(node))
        free_from[depth] = boxes[node.id].bottom() + ROW_GAP
        return boxes[node.id]

    for root in sorted(assembly.roots, key=lambda root: not isinstance(root, SubAssembly)):
        floor = max(free_from.values(), default=0) + 2 * ROW_GAP
        place(root, 0, floor)
    return boxes
