"""Settings that all the tests share."""

import os

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.support.service", "tests.support.browser"]

# Seeded, and with no deadline: a result must not depend on the machine's load.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every program that the tests need, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("PARSEGRADE_TESTS_NO_SKIP"):
        report.outcome = "failed"
    return report
