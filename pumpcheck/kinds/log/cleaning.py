"""What the readings of a log really say: without frozen values, and with shared meters split."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pumpcheck.kinds.log.names import LogNames as Names
from pumpcheck.kinds.log.notes import length_of, moment_of
from pumpcheck.kinds.log.reading.log import Log
from pumpcheck.kinds.log.totals import Totals
from pumpcheck.rulebook.series import Array, Mask
from pumpcheck.support.errors import listed

# A reading is lively if it changes in this share of the steps, over at least so many steps.
LIVELY_SHARE = 0.75
FEWEST_STEPS = 6
FAR_ABOVE = 4
NOISE_SHARE = 0.02


def cleaned(logs: Sequence[Log], scenarios: int) -> list[Log]:
    """`logs` are those of one file: each pump in each of so many scenarios."""
    thawed = list(map(_without_frozen, logs))
    split = [_with_meters_split(thawed[scenario::scenarios]) for scenario in range(scenarios)]
    return [_without_flow_at_rest(log) for of_pump in zip(*split, strict=True) for log in of_pump]


def _without_frozen(log: Log) -> Log:
    if log.times is None or log.is_on_change:
        return log
    totals = Totals(log)
    names, longest = totals.names, totals.setting(totals.names.limit_frozen_time)
    frozen = {
        name: rows
        for name, values in log.readings.items()
        if name != names.running
        and (rows := _frozen_rows(values, log.durations, totals.running, longest)).any()
    }
    # A drive that has reached its top speed stays there, while the other readings go on changing.
    speeds = {names.speed, names.frequency, names.frequency_ratio}
    if frozen.keys() <= speeds:
        return log
    is_frozen = np.any(list(frozen.values()), axis=0)
    note = (
        f"Frozen readings of {listed(frozen)} count as unknown: they change in nearly every row, "
        f"and then repeat one value. That is {length_of(log.durations[is_frozen].sum())} in all, "
        f"first from {moment_of(log, int(np.argmax(is_frozen)))}."
    )
    unknown = {name: np.where(rows, np.nan, log.readings[name]) for name, rows in frozen.items()}
    return log.with_readings(unknown, note)


def _frozen_rows(values: Array, durations: Array, running: Mask, longest: float) -> Mask:
    repeats = np.append(False, values[1:] == values[:-1])
    spell = np.cumsum(~repeats)
    is_stuck = repeats & (values != 0)
    is_long = np.bincount(spell, durations * (is_stuck & running)) > longest
    is_frozen = is_stuck & (is_long & (np.bincount(spell) > 2))[spell]
    is_step = running & np.append(False, running[:-1]) & np.isfinite(values) & ~is_frozen
    is_lively = is_step.sum() >= FEWEST_STEPS and 1 - repeats[is_step].mean() >= LIVELY_SHARE
    return np.asarray(is_frozen & is_lively)


def _with_meters_split(logs: list[Log]) -> Iterator[Log]:
    """A meter of several pumps is shared equally among those that their own signals show to run."""
    meters = [_additive_meters(log) for log in logs]
    states = [_own_state(log, shared) for log, shared in zip(logs, meters, strict=True)]
    for log, shared, state in zip(logs, meters, states, strict=True):
        if not shared or state is None or any(it is None for it in states):
            yield log
            continue
        count = sum(_at_times_of(log, other, it) for other, it in zip(logs, states, strict=True))
        with np.errstate(all="ignore"):
            shares = {
                it: np.where(state == 0, 0.0, log.readings[it] * state / count) for it in shared
            }
        note = (
            f"The meter for {listed(sorted(shared))} is shared by {len(logs)} pumps. In each row, "
            "its reading is split equally among the pumps that run."
        )
        yield log.with_readings(shares, note)


def _additive_meters(log: Log) -> frozenset[str]:
    shared = log.fleet.shared
    names = Names.of(shared.rulebook)
    additive = {names.input_power, names.shaft_power, names.current}
    if shared.constants.get(names.arrangement) != "series":
        additive |= {names.flow, names.mass_flow}
    return log.shared_meters & additive


def _own_state(log: Log, meters: frozenset[str]) -> Array | None:
    """1 where the pump runs, 0 where it stands and NaN where that is unknown."""
    if not meters:
        return None
    own = {name: it for name, it in log.readings.items() if name not in log.shared_meters}
    return Totals(replace(log, readings=own), may_refuse=False).measured_state


def _at_times_of(log: Log, other: Log, state: Array | None) -> Array:
    assert state is not None
    if log.times is None or other.times is None or len(log.times) == len(other.times):
        return state
    return np.asarray(state[np.maximum(np.searchsorted(other.times, log.times, "right") - 1, 0)])


def _without_flow_at_rest(log: Log) -> Log:
    """What a meter shows while other signals say that the pump stands was not pumped by it."""
    flows = log.readings.get(Names.flow)
    if flows is None or len(log.readings) == 1:
        return log
    totals = Totals(log)
    no_flow = totals.of(totals.names.stopped_flow).value
    is_stopped = ~totals.running & ~totals.unknown
    wanders = is_stopped & (flows > no_flow)
    volumes = np.nan_to_num(flows) * log.durations
    if volumes[is_stopped].sum() > NOISE_SHARE * volumes.sum():  # as with a pump that seldom runs
        wanders = is_stopped & (flows > 0)
    if not wanders.any():
        return log
    contradicted = log.durations[wanders & _plainly_runs(log, totals)].sum()
    if contradicted > totals.setting(totals.names.limit_failing_spell):
        note = (
            f"For {length_of(contradicted)} one signal says that the pump stands, while its flow "
            "and another signal say that it runs. The log cannot pass until the faulty column "
            "is mended or left out."
        )
        log = replace(log.with_readings({}, note), is_in_doubt=True)
    note = (
        f"For {length_of(log.durations[wanders].sum())} the flow meter shows a flow while the "
        "other signals say that the pump stands. That flow is not counted."
    )
    return log.with_readings({Names.flow: np.where(is_stopped, 0.0, flows)}, note)


def _plainly_runs(log: Log, totals: Totals) -> Mask:
    """The flow and an electric reading are both far above what counts as a stop."""
    names = totals.names

    def is_high(name: str, stopped: str) -> Mask:
        return np.asarray(log.readings.get(name, np.nan) > FAR_ABOVE * totals.of(stopped).value)

    is_driven = is_high(names.current, names.stopped_current)
    for power in (names.input_power, names.shaft_power):
        is_driven = is_driven | is_high(power, names.stopped_power)
    return np.asarray(is_driven & is_high(names.flow, names.stopped_flow))
