"""Fixtures. The helpers are in tests/support/."""

import pytest

pytest.register_assert_rewrite("support")

from support.cupsd import Cupsd  # noqa: E402


@pytest.fixture(scope="session")
def cupsd():
    with Cupsd() as server:
        yield server
