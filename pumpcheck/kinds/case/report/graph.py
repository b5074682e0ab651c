"""The dependency graph behind one check or value, cut down to be read: as text, or drawn."""

import re
from collections import deque
from dataclasses import dataclass

import networkx as nx
from markupsafe import Markup

from pumpcheck.render.svg import Drawing
from pumpcheck.render.wording import phrases
from pumpcheck.review.model import CaseResult
from pumpcheck.solver.plan import Plan
from pumpcheck.support.plaintext import one_line
from pumpcheck.units.showing import System

MAX_NODES = 16
CHARACTER, BOX_HEIGHT, GAP, ROW = 6.6, 36.0, 30.0, 46.0


@dataclass(frozen=True)
class Box:
    detail: str  # below the name
    kind: str  # an origin, "missing", or a check's status


def inputs_of(plan: Plan, name: str) -> list[str]:
    """What a check or a value is computed from. A check's id wins over a quantity's name."""
    for item in plan.checklist.checks:
        if item.check.id == name:
            return sorted(item.names)
    return plan.inputs_of(name)


def graph_behind(case: CaseResult, plan: Plan, root: str, system: System) -> nx.DiGraph:
    """Nearest first, while there is room. A value that is cut off is marked with an ellipsis."""
    quantities = plan.setup.rulebook.quantities
    graph = nx.DiGraph()
    graph.add_node(root)
    queue, cut = deque([root]), set()
    while queue:
        name = queue.popleft()
        inputs = [n for n in inputs_of(plan, name) if n in quantities and quantities[n].is_numeric]
        new = [source for source in inputs if source not in graph]
        is_only_assumed = plan.rests_on([name]).isdisjoint(plan.setup.given)
        if name != root and inputs and (is_only_assumed or len(graph) + len(new) > MAX_NODES):
            cut.add(name)
            continue
        graph.add_edges_from((source, name) for source in inputs)
        queue += new
    for name in graph:
        graph.nodes[name]["box"] = _box(case, name, " …" if name in cut else "", system)
    return graph


def _box(case: CaseResult, name: str, suffix: str, system: System) -> Box:
    if name in case.checks:
        standing = phrases.standing(case.checks[name])
        return Box(phrases.LABELS[standing], standing)
    if name not in case.quantities:
        return Box("missing", "missing")
    origin = case.quantities[name].origin
    return Box(f"{phrases.value_of(case, name, system)}, {origin}{suffix}", origin)


def as_dot(graph: nx.DiGraph) -> str:
    lines = ["digraph pumpcheck {", "  rankdir=LR;", "  node [shape=box];"]
    for name, box in graph.nodes(data="box"):
        label = "\\n".join(re.sub(r'["\\]', r"\\\g<0>", text) for text in (name, box.detail))
        style = ", style=dashed" if box.kind in ("assumed", "estimated", "missing") else ""
        lines.append(f'  "{name}" [label="{one_line(label)}"{style}];')
    lines += [f'  "{source}" -> "{target}";' for source, target in graph.edges]
    return "\n".join([*lines, "}\n"])


def as_mermaid(graph: nx.DiGraph) -> str:
    ids = {name: f"n{position}" for position, name in enumerate(graph)}
    lines = ["flowchart LR"]
    for name, box in graph.nodes(data="box"):
        detail = re.sub(r'["<>#&`]', lambda mark: f"#{ord(mark[0])};", one_line(box.detail))
        lines.append(f'  {ids[name]}["{name}<br>{detail}"]')
    lines += [f"  {ids[source]} --> {ids[target]}" for source, target in graph.edges]
    return "\n".join(lines) + "\n"


def draw_graph(graph: nx.DiGraph, root: str) -> Markup:
    columns = _columns(graph, root)
    height = ROW * max(map(len, columns))
    boxes = dict(graph.nodes(data="box"))
    places: dict[str, tuple[float, float, float]] = {}  # left, right, middle
    left = 1.0
    for column in reversed(columns):
        longest = max(len(text) for name in column for text in (name, boxes[name].detail))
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
        box, half = boxes[name], BOX_HEIGHT / 2
        drawing.box((left, middle - half), (right, middle + half), f"node {box.kind}")
        drawing.text((left + 7, middle - 3), name, style="tick strong")
        drawing.text((left + 7, middle + 11), box.detail, style="tick")
    return drawing.finish()


def _columns(graph: nx.DiGraph, root: str) -> list[list[str]]:
    """Each value stands left of all that use it. Simultaneous equations share a column."""
    condensed = nx.condensation(graph).reverse()
    order = {name: position for position, name in enumerate(nx.bfs_tree(graph, root, reverse=True))}
    members = dict(condensed.nodes(data="members"))
    return [
        sorted((name for part in generation for name in members[part]), key=order.__getitem__)
        for generation in nx.topological_generations(condensed)
    ]
