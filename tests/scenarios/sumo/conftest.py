import pytest

from scenarios.sumo.program import find_sumo
from tests.samples import require


@pytest.fixture(scope="session")
def sumo():
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
