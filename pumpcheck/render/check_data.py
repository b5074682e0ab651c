"""The result of one check, as JSON has it."""

from typing import Any

from pumpcheck.review.model import CheckResult


def check_data(check: CheckResult) -> dict[str, Any]:
    plain = ("id", "pack", "status", "severity", "value", "limit", "margin", "unit", "marginal")
    of_remedy = ("quantity", "value", "unit", "rounded", "breaks")
    return {key: getattr(check, key) for key in (*plain, "assumes", "needs", "key_input")} | {
        "remedies": [{key: getattr(it, key) for key in of_remedy} for it in check.remedies],
        "where": str(check.where) if check.where else None,
        "waiver": check.waiver.model_dump(mode="json") if check.waiver else None,
        **({} if check.failing_share is None else {"failing_share": check.failing_share}),
    }
