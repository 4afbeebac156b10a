import pytest

from scenarios import import_network
from tests.scenarios.importers.synchro.utdf import Utdf


@pytest.fixture
def file():
    return Utdf().signal()


@pytest.fixture
def imported(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "town.csv").write_bytes(str(text).encode(encoding))
        return import_network(tmp_path / "town.csv", **options)

    return read


@pytest.fixture
def approach(imported, file):
    """The entries of one approach of `file`, or else its reason for being left out."""

    def find(ending="1 NBT", **options):
        found = imported(file, **options)
        listed = [(each.name, each.entries()) for each in found.scenarios]
        listed += [(each.name, each.reason) for each in found.skipped]
        (outcome,) = (outcome for name, outcome in listed if name.endswith(f" {ending}"))
        return outcome

    return find
