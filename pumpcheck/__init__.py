"""A linter for pumps. This is the whole public API: everything else may change."""

from importlib import import_module
from typing import TYPE_CHECKING

from pumpcheck.support.errors import InputError
from pumpcheck.version import __version__

if TYPE_CHECKING:
    from pumpcheck.api.calls import check, check_frame, solve
    from pumpcheck.api.result import Result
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
    "solve",
]

# Imported on first use, so that `pumpcheck --help` does not wait for sympy.
_MODULES = dict.fromkeys(("check", "check_frame", "solve"), "api.calls") | {"Result": "api.result"}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'pumpcheck' has no attribute {name!r}")
    return getattr(import_module(f"pumpcheck.{_MODULES.get(name, 'review.model')}"), name)
