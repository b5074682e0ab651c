"""NPSH available against required, for a whole fleet."""

import numpy as np

from pumpcheck.inputs.names import Names
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.render.svg import Axis, Drawing, Picture, Plot
from pumpcheck.render.wording.phrases import counted
from pumpcheck.units.registry import parse_unit
from pumpcheck.units.showing import System, in_system

WIDTH, HEIGHT = 560.0, 380.0
# Pumps that fall on one spot of this many pixels are drawn once, which bounds the file's size.
SPOT = 7


def npsh_scatter(result: FleetResult, system: System) -> Picture | None:
    unknown = np.full(result.fleet.size, np.nan)
    available = result.values.get(Names.npsh_available, unknown)
    required = result.values.get(Names.npsh_required, unknown)
    is_known = np.isfinite(available + required)
    if not is_known.any():
        return None
    available, required = available[is_known], required[is_known]
    # A few pumps with NPSH to spare must not squeeze all the others against the axis.
    low, high = np.percentile(available, [1, 90], method="nearest")
    widest = float(np.percentile(required, 99.5, method="higher"))
    unit = in_system(parse_unit("m"), system)
    x = Axis([widest], unit, 46, WIDTH - 14)
    y = Axis([max(low, -widest), min(high, 4 * widest), widest], unit, HEIGHT - 42, 24)
    drawing = Drawing(WIDTH, HEIGHT, "NPSH available against required")
    Plot(drawing, x, y).grid("NPSH available", "NPSH required")
    drawing.line([(x(0), y(0)), (x(widest), y(widest))], "third")

    across, up = x.positions(required), y.positions(available)
    is_off_scale = (across > x.end + 0.5) | (up > y.start + 0.5) | (up < y.end - 0.5)
    across, up = np.minimum(across, x.end), np.clip(up, y.end, y.start)
    is_short = available <= required
    spots = (np.round(across / SPOT) * 1000 + np.round(up / SPOT)) * 2 + is_short
    _, drawn = np.unique(spots, return_index=True)
    for pump in drawn:
        px, py = float(across[pump]), float(up[pump])
        if is_short[pump]:
            drawing.add("path", "short", d=f"M{px - 3:.0f},{py - 3:.0f}l6,6m0,-6l-6,6")
        else:
            drawing.circle((px, py), 2.8, "enough")
    short = counted(int(is_short.sum()), "pump")
    caption = f"On the line the two are equal. A cross is short of NPSH: {short}."
    for count, what in (
        (int((~is_known).sum()), "left out for want of one of the two values"),
        (int(is_off_scale.sum()), "beyond the scale, drawn on its edge"),
        (len(spots) - len(drawn), "hidden behind others"),
    ):
        caption += f" {counted(count, 'pump').capitalize()} {what}." if count else ""
    return Picture("NPSH available against required", drawing.finish(), caption)
