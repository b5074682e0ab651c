"""Properties of a named liquid from CoolProp, the optional extra `liquids`."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from pumpcheck.support.errors import quoted

OUTPUTS = {"density": "D", "vapour_pressure": "P", "viscosity": "V"}
GLYCOLS = {"ethylene": "MEG", "propylene": "MPG", "meg": "MEG", "mpg": "MPG"}
SHARE = r"\(?(\d{1,3}(?:[.,]\d+)?) ?%\)?"
GLYCOL = re.compile(
    rf"(?:{SHARE} ?)?(?:mono ?)?(ethylene|propylene|meg|mpg)(?:[ _-]?glycol)?,? ?(?:{SHARE})?"
)
# Other aliases of two letters have other meanings in a plant: D2 is diesel, and CO crude oil.
SHORT_ALIASES = ("H2", "N2", "O2")
SEAWATER = "INCOMP::MITSW[0.035]"
# High enough to keep every mixture liquid; their fits do not depend on it.
MIXTURE_PRESSURE = 2e6
NO_SLOW_TABLES = "COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY"
TRIPLE_POINT = 273.16
ZERO_CELSIUS = 273.15


def liquid_property(name: str, liquid: object, temperature: Any) -> Any:
    """NaN without CoolProp, for an unknown name, and where the substance is not a liquid."""
    fluid = _fluid(liquid) if isinstance(liquid, str) else None
    if fluid is None:
        return np.full(np.shape(temperature), np.nan)
    distinct, positions = np.unique(temperature, return_inverse=True)
    values = np.array([_property(OUTPUTS[name], fluid, kelvin) for kelvin in distinct.tolist()])
    return values[positions].reshape(np.shape(temperature))


def why_unknown(liquid: str, kelvin: float) -> str:
    """Why CoolProp, which is installed, gives no value."""
    fluid = _fluid(liquid)
    if fluid is None:
        examples = 'toluene, propane, seawater and mixtures like "ethylene glycol 30 %"'
        return f"CoolProp has no liquid {quoted(liquid)}. Among its own are {examples}."
    is_glycol = fluid.startswith("INCOMP") and fluid != SEAWATER
    try:
        lowest = _coolprop().PropsSI("T_freeze" if is_glycol else "Tmin", fluid)
        highest = _coolprop().PropsSI("Tmax" if fluid.startswith("INCOMP") else "Tcrit", fluid)
    except ValueError:
        return f"CoolProp has no mixture as strong as {liquid}."
    if kelvin < lowest and is_glycol:
        return f"At {_celsius(kelvin)}, {liquid} is frozen: it freezes at {_celsius(lowest)}."
    if kelvin >= highest and not fluid.startswith("INCOMP"):
        critical = f"its critical temperature is {_celsius(highest)}"
        return f"At {_celsius(kelvin)}, {liquid} is no liquid: {critical}."
    if kelvin < lowest or kelvin > highest:
        return f"CoolProp has {liquid} only from {_celsius(lowest)} to {_celsius(highest)}."
    return f"CoolProp lacks this property of {liquid}."


def _celsius(kelvin: float) -> str:
    return f"{round(kelvin - ZERO_CELSIUS, 1):g} °C"


@cache
def _coolprop() -> Any:
    try:
        with _without_slow_tables():
            from CoolProp import CoolProp
    except ImportError:
        return None
    return CoolProp


@contextmanager
def _without_slow_tables() -> Iterator[None]:
    """They take seconds to load, and refine only the last digits. CoolProp says so on stdout."""
    is_set = NO_SLOW_TABLES in os.environ
    os.environ.setdefault(NO_SLOW_TABLES, "1")
    sys.stdout.flush()
    stdout = os.dup(1)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        os.dup2(stdout, 1)
        os.close(stdout)
        if not is_set:
            del os.environ[NO_SLOW_TABLES]


def is_installed() -> bool:
    return find_spec("CoolProp") is not None


@cache
def _fluid(liquid: str) -> str | None:
    """CoolProp's name for a liquid. A user's text never reaches CoolProp as it is."""
    if _coolprop() is None:
        return None
    if (glycol := GLYCOL.fullmatch(liquid)) and (share := glycol[1] or glycol[3]):
        return f"INCOMP::{GLYCOLS[glycol[2]]}[{float(share.replace(',', '.')) / 100:.6f}]"
    return {"seawater": SEAWATER, **_pure_fluids()}.get(_squeezed(liquid))


@cache
def _pure_fluids() -> dict[str, str]:
    coolprop = _coolprop()
    return {
        _squeezed(alias): fluid
        for fluid in coolprop.get_global_param_string("FluidsList").split(",")
        for alias in (fluid, *coolprop.get_aliases(fluid))
        if len(alias) > 2 or alias in (fluid, *SHORT_ALIASES)
    }


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_-]", "", name.lower())


def _property(output: str, fluid: str, kelvin: float) -> float:
    props = _coolprop().PropsSI
    try:
        if not props("Tmin", fluid) <= kelvin:
            return np.nan
        if not fluid.startswith("INCOMP") or (fluid == SEAWATER and output == "P"):
            return float(props(output, "T", kelvin, "Q", 0, fluid))
        value = float(
            props("D" if output == "P" else output, "T", kelvin, "P", MIXTURE_PRESSURE, fluid)
        )
        if output == "P":
            # CoolProp has none for glycols. Water's is higher, so it errs on the safe side.
            return float(props("P", "T", max(kelvin, TRIPLE_POINT), "Q", 0, "Water"))
    except ValueError:
        return np.nan
    return value
