"""Print pumpcheck's figures beside Tables 4 and 5 of Cho, San and Thu, as Markdown."""

from pathlib import Path

import pumpcheck

HERE = Path(__file__).parent
# Area in mm², layout radius and tangent radius in mm, as printed.
TABLE_4 = [
    (354.125, 49.458, 10.188),
    (708.250, 58.404, 12.031),
    (1062.375, 66.151, 13.627),
    (1416.500, 73.081, 15.055),
    (1770.625, 79.409, 16.358),
    (2124.750, 85.268, 17.656),
    (2478.875, 90.750, 18.695),
    (2833.000, 95.919, 19.759),
]
# The calculated pump and the existing one, in mm.
TABLE_5 = {
    "impeller_inlet_diameter": (115, 119),
    "impeller_outlet_diameter": (256, 265),
    "volute_base_diameter": (284, 295),
    "volute_width": (30, 31),
}


def values_of(case: Path | dict[str, str]) -> dict[str, float]:
    quantities = pumpcheck.solve(case).quantities
    return {name: it.value for name, it in quantities.items() if isinstance(it.value, float)}


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|")


def print_table_4() -> None:
    ours = values_of({"flow": "1.7 m3/min", "volute_velocity": "10 m/s", "volute_width": "30 mm"})
    print_row("Section", "Area, Cho", "Ours", "Radius, Cho", "Ours", "Tangent, Cho", "Ours")
    print_row(*["--:"] * 7)
    scales = {"area": 1e6, "radius": 1e3, "tangent_radius": 1e3}
    for section, printed in enumerate(TABLE_4, start=1):
        found = [ours[f"volute_{name}_{section}"] * scale for name, scale in scales.items()]
        print_row(section, *(f"{x:.3f}" for pair in zip(printed, found, strict=True) for x in pair))


def print_table_5() -> None:
    from_readings, sized = values_of(HERE / "cho.toml"), values_of(HERE / "sizing.toml")
    print_row("Quantity", "Cho, calculated", "Cho, existing", "Ours, Cho's inputs", "Ours, sized")
    print_row("---", *["--:"] * 4)
    for name, (calculated, existing) in TABLE_5.items():
        ours = [f"{1000 * values[name]:.1f}" for values in (from_readings, sized)]
        print_row(f"`{name}`", calculated, existing, *ours)


if __name__ == "__main__":
    print_table_4()
    print()
    print_table_5()
