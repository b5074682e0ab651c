"""The dependency graph behind one check or value, cut down to a size that can be read."""

import re
from collections import deque
from dataclasses import dataclass

import networkx as nx

from pumpcheck.render.wording import phrases
from pumpcheck.review.model import CaseResult
from pumpcheck.solver.plan import Plan
from pumpcheck.support.plaintext import one_line
from pumpcheck.units.showing import System

MAX_NODES = 16


@dataclass(frozen=True)
class Box:
    title: str
    detail: str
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
        return Box(name, phrases.LABELS[standing], standing)
    if name not in case.quantities:
        return Box(name, "missing", "missing")
    origin = case.quantities[name].origin
    return Box(name, f"{phrases.value_of(case, name, system)}, {origin}{suffix}", origin)


def as_dot(graph: nx.DiGraph) -> str:
    lines = ["digraph pumpcheck {", "  rankdir=LR;", "  node [shape=box];"]
    for name, box in graph.nodes(data="box"):
        label = "\\n".join(re.sub(r'["\\]', r"\\\g<0>", text) for text in (box.title, box.detail))
        style = ", style=dashed" if box.kind in ("assumed", "estimated", "missing") else ""
        lines.append(f'  "{name}" [label="{one_line(label)}"{style}];')
    lines += [f'  "{source}" -> "{target}";' for source, target in graph.edges]
    return "\n".join([*lines, "}\n"])


def as_mermaid(graph: nx.DiGraph) -> str:
    ids = {name: f"n{position}" for position, name in enumerate(graph)}
    lines = ["flowchart LR"]
    for name, box in graph.nodes(data="box"):
        detail = re.sub(r'["<>#&`]', lambda mark: f"#{ord(mark[0])};", one_line(box.detail))
        lines.append(f'  {ids[name]}["{box.title}<br>{detail}"]')
    lines += [f"  {ids[source]} --> {ids[target]}" for source, target in graph.edges]
    return "\n".join(lines) + "\n"
