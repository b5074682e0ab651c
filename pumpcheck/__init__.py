"""A linter for pumps. This is the whole public API: everything else may change."""

from importlib import import_module
from typing import TYPE_CHECKING

from pumpcheck.support.errors import InputError
from pumpcheck.version import __version__

if TYPE_CHECKING:
    from pumpcheck.api.calls import Result, check, check_frame, solve
    from pumpcheck.api.rules import load_rules
    from pumpcheck.review.model import CaseResult, CheckResult, Conflict, Remedy, Value

__all__ = [
    "CaseResult",
    "CheckResult",
    "Conflict",
    "InputError",
    "Remedy",
    "Result",
    "Value",
    "__version__",
    "check",
    "check_frame",
    "load_rules",
    "solve",
]


def __getattr__(name: str) -> object:
    """Imported on first use, so that `pumpcheck --help` does not wait for sympy."""
    if name not in __all__:
        raise AttributeError(f"module 'pumpcheck' has no attribute {name!r}")
    module = "api.calls" if name in ("check", "check_frame", "solve", "Result") else "review.model"
    module = "api.rules" if name == "load_rules" else module
    return getattr(import_module(f"pumpcheck.{module}"), name)
