"""A sketch of the installation, not to scale: from where to where each level is measured."""

from pumpcheck.kinds.case.names import CaseNames as Names
from pumpcheck.render.svg import Drawing, Picture, Point
from pumpcheck.render.wording.phrases import value_of
from pumpcheck.review.model import CaseResult
from pumpcheck.units.showing import System

WIDTH, CENTRELINE, PUMP, RADIUS = 600.0, 150.0, 300.0, 19.0
INLET_GAUGE, OUTLET_GAUGE, DIAL = 238.0, 362.0, 58.0
LONGEST_VALUE = 15
INLET_PRESSURES = (Names.suction_gauge_pressure, Names.suction_absolute_pressure)
OUTLET_PRESSURES = (Names.discharge_gauge_pressure, Names.discharge_absolute_pressure)
GAUGES = {
    INLET_GAUGE: ("Inlet pressure", INLET_PRESSURES, Names.suction_gauge_height),
    OUTLET_GAUGE: ("Outlet pressure", OUTLET_PRESSURES, Names.discharge_gauge_height),
}
FROM_CENTRELINE = "Levels count from the pump's centreline, and to the liquid's surface."
CAPTIONS = {
    "sump": FROM_CENTRELINE,
    "flooded": FROM_CENTRELINE,
    "booster": "Heights count from the pump's centreline.",
    "borehole": "Depths and the delivery level count from the ground.",
    "loop": "A closed circuit has no static head: the pump only overcomes its losses.",
}


def installation(case: CaseResult, system: System, expected: str = "") -> Picture:
    """`expected` is the kind to draw for as long as no input tells it."""
    sketch = _Sketch(case, system)
    kind = sketch.kind() or {"fire": "flooded"}.get(expected, expected)
    kind = kind if kind in CAPTIONS else "sump"
    getattr(sketch, kind)()
    return Picture("The installation", sketch.drawing.finish(), f"{CAPTIONS[kind]} Not to scale.")


def kind_of_installation(case: CaseResult) -> str:
    return _Sketch(case, "si").kind()


class _Sketch:
    def __init__(self, case: CaseResult, system: System) -> None:
        self.case, self.system = case, system
        self.stated = case.calculation.case
        self.names = Names.of(self.stated.rulebook)
        self.drawing = Drawing(WIDTH, 200, "A sketch of the installation")

    def kind(self) -> str:
        """The first kind of installation that has one of its inputs."""
        names, tank = self.names, self.stated.inputs.get(Names.suction_tank)
        if tank and tank.value == "loop":
            return "loop"
        well = (names.well_setting_depth, names.well_water_depth, names.well_delivery_height)
        signs = {
            "borehole": well,
            "sump": (names.suction_lift,),
            "flooded": (names.suction_flooded_head,),
            "booster": INLET_PRESSURES,
        }
        return next((kind for kind, inputs in signs.items() if self.given(inputs)), "")

    def given(self, names: tuple[str, ...]) -> str | None:
        return next((name for name in names if name in self.stated.inputs), None)

    def sump(self) -> None:
        self.drawing.height, level = 280, 236
        self.tank(10, 100, level, 274)
        self.pipe((55, 262), (55, CENTRELINE), (PUMP, CENTRELINE))
        self.drawing.line([(100, level), (165, level)], "thin dashed")
        self.dimension(Names.suction_lift, "Suction lift", 150, CENTRELINE, level)
        self.delivery()

    def flooded(self) -> None:
        level = 50
        self.tank(10, 85, level, CENTRELINE + 18)
        self.pipe((85, CENTRELINE), (PUMP, CENTRELINE))
        self.drawing.line([(85, level), (152, level)], "thin dashed")
        self.dimension(Names.suction_flooded_head, "Flooded head", 137, CENTRELINE, level)
        self.delivery()

    def booster(self) -> None:
        self.drawing.line([(55, 70), (55, 190)], "pipe wide-bore")
        self.drawing.text((55, 54), "Main", "middle", "tick")
        self.pipe((55, CENTRELINE), (PUMP, CENTRELINE))
        self.delivery(INLET_GAUGE, OUTLET_GAUGE)

    def loop(self) -> None:
        self.drawing.height, left, right, back = 250, 90.0, 510.0, 222.0
        corners = [(right, CENTRELINE), (right, back), (left, back), (left, CENTRELINE)]
        self.pipe((PUMP, CENTRELINE), *corners, (PUMP, CENTRELINE))
        self.pipe((left + 30, CENTRELINE), (left + 30, 110))
        self.drawing.circle((left + 30, 104), 20, "vessel")
        self.drawing.text((left + 30, 74), "Expansion vessel", "middle", "tick")
        self.drawing.box((PUMP - 80, back - 24), (PUMP + 80, back + 24), "vessel")
        self.label(Names.system_known_loss, "Loss of the circuit", (PUMP, back))
        self.pump_with_gauges(INLET_GAUGE)

    def borehole(self) -> None:
        self.drawing.height, ground, water, inlet, level = 290, 110, 192, 262, 24
        self.drawing.box((PUMP - 30, water), (PUMP + 30, 286), "liquid")
        casing = [(PUMP - 30, ground), (PUMP - 30, 286), (PUMP + 30, 286), (PUMP + 30, ground)]
        self.drawing.line([(10, ground), *casing, (WIDTH - 10, ground)], "wall")
        self.drawing.text((450, ground + 18), "Ground", "middle", "tick")
        self.tank(415, 490, level, 62)
        self.pipe((PUMP, inlet), (PUMP, 90), (452, 90), (452, 62))
        for start, end, height in ((185, 270, water), (55, 280, inlet), (490, 560, level)):
            self.drawing.line([(start, height), (end, height)], "thin dashed")
        self.pump((PUMP, inlet - RADIUS))
        self.dimension(self.names.well_setting_depth, "Depth of the inlet", 70, ground, inlet)
        self.dimension(self.names.well_water_depth, "Water, pumping", 200, ground, water)
        self.dimension(self.names.well_delivery_height, "Delivery level", 545, ground, level)

    def delivery(self, *gauges: float) -> None:
        level = 30
        self.tank(420, 490, level, 70)
        self.pipe((PUMP, CENTRELINE), (455, CENTRELINE), (455, 70))
        self.drawing.line([(490, level), (560, level)], "thin dashed")
        self.drawing.line([(455, CENTRELINE), (WIDTH - 5, CENTRELINE)], "thin dashed")
        self.drawing.text((WIDTH - 5, CENTRELINE + 18), "Pump centreline", "end", "tick")
        self.dimension(Names.discharge_height, "Delivery level", 545, CENTRELINE, level)
        self.pump_with_gauges(*gauges)

    def pump_with_gauges(self, *wanted: float) -> None:
        """Those that are wanted, and any whose reading was given."""
        for x, (title, names, height) in GAUGES.items():
            if (given := self.given(names)) or x in wanted:
                self.dimension(height, "Gauge height", x, CENTRELINE - 3, DIAL + 11)
                self.drawing.circle((x, DIAL), 11, "vessel")
                self.drawing.line([(x, DIAL), (x + 6, DIAL - 6)], "wall")
                self.label(given or names[0], title, (x, DIAL - 32))
        self.pump((PUMP, CENTRELINE))

    def tank(self, left: float, right: float, level: float, floor: float) -> None:
        self.drawing.box((left, level), (right, floor), "liquid")
        rim = level - 16
        self.drawing.line([(left, rim), (left, floor), (right, floor), (right, rim)], "wall")

    def pipe(self, *points: Point) -> None:
        self.drawing.line(points, "pipe")

    def pump(self, centre: Point) -> None:
        x, y = centre
        self.drawing.circle(centre, RADIUS, "pump")
        is_upright = y != CENTRELINE
        tip = [(-9, 5), (0, -8), (9, 5)] if is_upright else [(-5, -9), (8, 0), (-5, 9)]
        self.drawing.line([(x + dx, y + dy) for dx, dy in tip], "impeller")

    def dimension(self, name: str, title: str, x: float, start: float, end: float) -> None:
        """Two arrows, with the label in the gap between them."""
        middle, top, bottom = (start + end) / 2, min(start, end), max(start, end)
        with self.drawing.showing(name):
            self.drawing.arrow((x, middle - 20), (x, top), "dimension")
            self.drawing.arrow((x, middle + 20), (x, bottom), "dimension")
            self.write(name, title, (x, middle))

    def label(self, name: str, title: str, at: Point) -> None:
        with self.drawing.showing(name):
            self.write(name, title, at)

    def write(self, name: str, title: str, at: Point) -> None:
        x, y = at
        self.drawing.text((x, y - 4), title, "middle", "tick")
        given = self.stated.inputs.get(name)
        if given and given.value is not None:
            is_long = len(given.typed) > LONGEST_VALUE
            typed = f"{given.typed[: LONGEST_VALUE - 1]}…" if is_long else given.typed
            self.drawing.text((x, y + 14), typed, "middle", "label strong")
        elif name in self.case.quantities:
            value = value_of(self.case, name, self.system)
            self.drawing.text((x, y + 14), f"({value})", "middle", "label")
        else:
            self.drawing.text((x, y + 14), "?", "middle", "label")
