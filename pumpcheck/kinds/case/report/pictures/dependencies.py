"""A dependency graph, from its inputs on the left to its check on the right."""

import networkx as nx
from markupsafe import Markup

from pumpcheck.render.svg import Drawing

CHARACTER, BOX_HEIGHT, GAP, ROW = 6.6, 36.0, 30.0, 46.0


def draw_graph(graph: nx.DiGraph, root: str) -> Markup:
    columns = _columns(graph, root)
    height = ROW * max(map(len, columns))
    boxes = dict(graph.nodes(data="box"))
    places: dict[str, tuple[float, float, float]] = {}  # left, right, middle
    left = 1.0
    for column in reversed(columns):
        longest = max(
            len(text) for name in column for text in (boxes[name].title, boxes[name].detail)
        )
        right = left + longest * CHARACTER + 14
        for row, name in enumerate(column):
            places[name] = (left, right, height / 2 + ROW * (row - (len(column) - 1) / 2))
        left = right + GAP
    drawing = Drawing(left - GAP + 1, height, f"What {root} is computed from")
    for source, target in graph.edges:
        (_, x1, y1), (x2, _, y2) = places[source], places[target]
        bend = f"C{x1 + GAP:.0f},{y1:.0f} {x2 - GAP:.0f},{y2:.0f} {x2:.0f},{y2:.0f}"
        drawing.add("path", "thin", d=f"M{x1:.0f},{y1:.0f} {bend}")
    for name, (left, right, middle) in places.items():
        box = boxes[name]
        drawing.box(
            (left, middle - BOX_HEIGHT / 2), (right, middle + BOX_HEIGHT / 2), f"node {box.kind}"
        )
        drawing.text((left + 7, middle - 3), box.title, style="tick strong")
        drawing.text((left + 7, middle + 11), box.detail, style="tick")
    return drawing.finish()


def _columns(graph: nx.DiGraph, root: str) -> list[list[str]]:
    """Each value stands left of all that use it. Simultaneous equations share a column."""
    condensed = nx.condensation(graph).reverse()
    order = {name: position for position, name in enumerate(nx.bfs_tree(graph, root, reverse=True))}
    return [
        sorted(
            (name for part in generation for name in condensed.nodes[part]["members"]),
            key=order.__getitem__,
        )
        for generation in nx.topological_generations(condensed)
    ]
