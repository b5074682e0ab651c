"""From solved values to verdicts, remedies, waivers and sign-off."""
