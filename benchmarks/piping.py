"""A case with a curve and a discharge line of 1, 20 and 100 parts, as whole processes."""

import sys
import tempfile
from pathlib import Path

from timing import IS_QUICK, PUMPCHECK, Command, medians, verdict

ROUNDS = 1 if IS_QUICK else 5
HEAD = """
packs = ["practice"]
suction_flooded_head = "4 m"
suction_known_loss = "0.5 m"
suction_known_flow = "100 m3/h"
discharge_height = "28 m"

[curve]
columns = ["flow [m3/h]", "head [m]", "efficiency [%]", "npsh_required [m]"]
points = [[0, 50, 0, 1.5], [40, 48.4, 51, 2], [80, 43.6, 77, 3.4], [140, 30.4, 67, 7.4]]
"""


def case(count: int) -> str:
    parts = [
        f"""
[[discharge.parts]]
pipe_diameter = "{150 + 10 * (number % 3)} mm"
pipe_length = "{1000 / count} m"
pipe_roughness = "0.05 mm"
loss_coefficient = {5 / count}
end_height = "{25 * (number + 1) / count} m"
pipe_pressure_rating = "16 bar"
"""
        for number in range(count)
    ]
    return HEAD + "".join(parts)


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        commands: dict[str, Command] = {}
        for count in (1, 20, 100):
            path = Path(folder, f"{count}.toml")
            path.write_text(case(count), "utf-8")
            commands[str(count)] = [PUMPCHECK, "check", path]
        seconds = medians(commands, ROUNDS)
    print(", ".join(f"{count} parts {time:.2f} s" for count, time in seconds.items()))
    targets = [
        verdict("20 parts / 1 part", seconds["20"] / seconds["1"], "<=", 2),
        verdict("100 parts / 20 parts", seconds["100"] / seconds["20"], "<=", 5),
    ]
    return 0 if all(targets) else 1


if __name__ == "__main__":
    sys.exit(main())
