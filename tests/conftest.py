"""Settings that all the tests share."""

from hypothesis import HealthCheck, settings

# Seeded, and with no deadline: a result must not depend on the machine's load.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")
