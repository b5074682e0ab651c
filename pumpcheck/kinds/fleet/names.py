"""The built-in names that only the code for a fleet uses."""

from pumpcheck.inputs.names import Names


class FleetNames(Names):
    npsh_available: str
    npsh_required: str
