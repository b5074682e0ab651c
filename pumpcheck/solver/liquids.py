"""Properties of a named liquid from CoolProp, the optional extra `liquids`."""

import re
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np

OUTPUTS = {"density": "D", "vapour_pressure": "P", "viscosity": "V"}
GLYCOLS = {"ethylene": "MEG", "propylene": "MPG", "meg": "MEG", "mpg": "MPG"}
GLYCOL = re.compile(
    r"(?:(\d+) ?% ?)?(ethylene|propylene|meg|mpg)(?:[ _-]?glycol)?,? ?(?:(\d+) ?%)?"
)
SEAWATER = "INCOMP::MITSW[0.035]"
# High enough to keep every mixture liquid; their fits do not depend on it.
MIXTURE_PRESSURE = 2e6
TRIPLE_POINT = 273.16


def liquid_property(name: str, liquid: object, temperature: Any) -> Any:
    """NaN without CoolProp, for an unknown name, and where the substance is not a liquid."""
    fluid = _fluid(liquid) if isinstance(liquid, str) else None
    if fluid is None:
        return np.full(np.shape(temperature), np.nan)
    distinct, positions = np.unique(temperature, return_inverse=True)
    values = np.array([_property(OUTPUTS[name], fluid, kelvin) for kelvin in distinct.tolist()])
    return values[positions].reshape(np.shape(temperature))


@cache
def _coolprop() -> Any:
    try:
        from CoolProp import CoolProp
    except ImportError:
        return None
    return CoolProp


def is_installed() -> bool:
    return find_spec("CoolProp") is not None


@cache
def _fluid(liquid: str) -> str | None:
    """CoolProp's name for a liquid. A user's text never reaches CoolProp as it is."""
    if _coolprop() is None:
        return None
    if (glycol := GLYCOL.fullmatch(liquid)) and (share := glycol[1] or glycol[3]):
        return f"INCOMP::{GLYCOLS[glycol[2]]}[{int(share) / 100}]"
    return {"seawater": SEAWATER, **_pure_fluids()}.get(_squeezed(liquid))


@cache
def _pure_fluids() -> dict[str, str]:
    coolprop = _coolprop()
    return {
        _squeezed(alias): fluid
        for fluid in coolprop.get_global_param_string("FluidsList").split(",")
        for alias in (fluid, *coolprop.get_fluid_param_string(fluid, "aliases").split(","))
        if len(alias) > 2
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
