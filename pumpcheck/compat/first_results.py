"""Results of the first release, which lack a register's identities and the digest of the rules."""

from pumpcheck.compat.first_release import first_release
from pumpcheck.rulebook.load import load_rulebook


def is_unsaved_identity(name: str, value: object) -> bool:
    """Whether an input that a result lacks is a tag, a model or such, which decides nothing."""
    quantity = load_rulebook().quantities.get(name)
    return isinstance(value, str) and quantity is not None and quantity.is_identity


def was_built_in(check: str, rules_digest: str) -> bool:
    """Whether a check of a saved result was one of ours."""
    return check in load_rulebook().checks if rules_digest else first_release().had("checks", check)
