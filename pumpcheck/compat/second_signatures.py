"""What keeps the signatures of version 0.1.0 valid, now that a signature covers more facts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A signature with this label covers the facts below. One without it was made before they counted.
COVERS_IDENTITY = "covers identity"
IDENTITY = "identity "
LOG_STATUS = "run status or sampling of the log"
SMALLER_IMPELLERS = "smaller impellers of "


def as_then(present: Mapping[str, Any], signed: Mapping[str, Any]) -> dict[str, Any]:
    """The present facts, without those that this signature never covered."""
    newer = (
        ()
        if COVERS_IDENTITY in signed
        else (COVERS_IDENTITY, IDENTITY, LOG_STATUS, SMALLER_IMPELLERS)
    )
    return {label: fact for label, fact in present.items() if not label.startswith(newer)}


def signed_lengths(
    times: NDArray[np.datetime64] | None, durations: NDArray[np.float64], untimed: int
) -> NDArray[np.float64]:
    """The rows' seconds and the unknown time, as a log's digest has always had them."""
    if times is None:
        return np.append(durations, 0.0).round(3)
    moments, copies = np.unique(times, return_counts=True)
    steps = np.diff(moments) / np.timedelta64(1, "s")
    median = float(np.median(steps))
    is_gap = steps > 5 * median
    lasting = np.append(np.where(is_gap, median, steps), median)
    unknown = max(float(np.sum(steps[is_gap] - median)), untimed * median)
    return np.append(np.repeat(lasting / copies, copies), unknown).round(3)
