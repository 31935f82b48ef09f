"""The fixtures of the tests that work at a `Desk`."""

import pytest
from desk import Desk
from test_page import browser  # noqa: F401
from test_workbench import planner  # noqa: F401


@pytest.fixture
def desk(planner):  # noqa: F811
    return Desk(planner.page, planner.server)
