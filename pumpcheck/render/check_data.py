"""The result of one check, as JSON has it."""

from typing import Any

from pumpcheck.review.model import CheckResult


def check_data(check: CheckResult) -> dict[str, Any]:
    plain = ("id", "pack", "status", "severity", "value", "limit", "margin", "unit", "marginal")
    return {key: getattr(check, key) for key in (*plain, "assumes", "needs", "key_input")} | {
        "remedies": [
            {
                key: getattr(remedy, key)
                for key in ("quantity", "value", "unit", "rounded", "breaks")
            }
            for remedy in check.remedies
        ],
        "where": str(check.where) if check.where else None,
        "waiver": check.waiver.model_dump(mode="json") if check.waiver else None,
        **({} if check.failing_share is None else {"failing_share": check.failing_share}),
    }
