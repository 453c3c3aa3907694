"""Where the nodes of the assembly graph go: parts on the left flow into the product on the right."""

from __future__ import annotations

from PySide6.QtCore import QRectF

from frida_studio.model import Action, Assembly, Node, Step, SubAssembly
from frida_studio.model.edits.building import never_done

NODE_WIDTH, COLUMN_GAP, ROW_GAP = 150, 34, 8
HEAD_HEIGHT, STEP_HEIGHT = 36, 15


def shown_tasks(assembly: Assembly, all_tasks: bool = False) -> dict[str, list[Action]]:
    """The tasks that each node shows: its steps, and a pick or placing that has a link, a wait or support."""
    linked, spared = {id for link in assembly.links for id in (link.first, link.second)}, never_done(assembly)

    def shows(task: Action) -> bool:
        is_notable = all_tasks or task.then_wait_ms > 0 or task.supported
        return isinstance(task, Step) or task.id in linked or (is_notable and task.id not in spared)

    return {node.id: list(filter(shows, node.actions)) for node in assembly.nodes.values()}


def task_box(node_box: QRectF, number: int) -> QRectF:
    top = node_box.top() + HEAD_HEIGHT + number * STEP_HEIGHT
    return QRectF(node_box.left() + 12, top, node_box.width() - 19, STEP_HEIGHT - 1)


def lay_out(assembly: Assembly, all_tasks: bool = False) -> dict[str, QRectF]:
    """Each node's box. Children are in order from the top, and each column fills downward without overlap."""
    boxes: dict[str, QRectF] = {}
    free_from: dict[int, float] = {}
    tasks = shown_tasks(assembly, all_tasks)

    def node_height(node: Node) -> float:
        return HEAD_HEIGHT + STEP_HEIGHT * len(tasks[node.id]) + 3 * bool(tasks[node.id])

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
