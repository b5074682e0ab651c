"""Write a made-up fleet as CSV: python benchmarks/make_fleet.py ROWS FILE [SHARE_OF_EMPTY_CELLS]"""

import sys
from pathlib import Path

import numpy as np
import polars as pl


def make_fleet(size: int, path: Path, empty: float = 0.0) -> None:
    random = np.random.default_rng(1)
    flow = random.uniform(10, 400, size)
    # Pipes are sized for 0.8 to 2.5 m/s, as real ones are.
    bore = np.sqrt(4 * flow / 3600 / np.pi / random.uniform(0.8, 2.5, size))
    columns = {
        "flow [m3/h]": flow.round(1),
        "head [m]": random.uniform(5, 40, size).round(1),
        "temperature [degC]": random.uniform(5, 70, size).round(1),
        "altitude [m]": random.uniform(0, 2000, size).round(),
        "suction_lift [m]": random.uniform(-4, 6, size).round(2),
        "suction_pipe_diameter [mm]": (1000 * bore).round(),
        "suction_pipe_length [m]": random.uniform(2, 30, size).round(1),
        "suction_pipe_roughness [mm]": random.choice([0.0015, 0.045, 0.15, 0.26], size),
        "suction_loss_coefficient": random.uniform(0.5, 6, size).round(2),
        "npsh_required [m]": random.uniform(1, 6, size).round(2),
    }
    cells = {
        name: pl.Series(np.where(random.random(size) < empty, np.nan, values), nan_to_null=True)
        for name, values in columns.items()
    }
    pl.DataFrame({"name": [f"P-{row}" for row in range(size)]} | cells).write_csv(path)


if __name__ == "__main__":
    make_fleet(int(sys.argv[1]), Path(sys.argv[2]), *map(float, sys.argv[3:]))
