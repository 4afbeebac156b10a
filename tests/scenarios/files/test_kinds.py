import pytest

from scenarios import UserError, examples, load_scenario
from scenarios.files.kinds import FileKind, kind_of
from scenarios.importers.network_files import gather

COUNTS = "DATE,TIME,INTID,NBL,NBT\n1/5/2026,0700,1,4,50"
UTDF = "[Network]\nNetwork Settings\nRECORDNAME,DATA"


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("turns.csv", COUNTS, FileKind.COUNTS),
        ("tube.txt", f"road: High Street\n{COUNTS}", FileKind.COUNTS),
        ("day.XLSX", "", FileKind.COUNTS),
        ("town.csv", UTDF, FileKind.NETWORK),
        ("town.txt", '"[Lanes]"\t\n', FileKind.NETWORK),
        ("net.txt", " <net/>", FileKind.NETWORK),
        ("street.yaml", "name: Time", FileKind.SCENARIO),
        ("street.yaml.txt", "name: A\r\nroad:\r\n  length: 1 km", FileKind.SCENARIO),
        ("street.txt", "road: {length: 1 km}", FileKind.SCENARIO),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_scenarios_networks_and_counts_are_told_apart(tmp_path, name, text, kind, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    assert kind_of(tmp_path / name) is kind


@pytest.mark.parametrize(
    ("name", "text", "mend"),
    [
        ("town.csv", UTDF, "`ctasep import`"),
        ("town.net.xml", "<net>" + " " * 2**20, "`ctasep import`"),
        ("turns.csv", COUNTS, "`ctasep counts`"),
        ("street.txt", "road:\n  length: long", "road.length"),
    ],
    ids=["UTDF", "a large SUMO network", "counts", "a faulty scenario"],
)
def test_another_kind_of_file_is_sent_to_its_own_command(tmp_path, name, text, mend):
    (tmp_path / name).write_text(text)
    with pytest.raises(UserError, match=mend):
        load_scenario(tmp_path / name)


def test_a_scenario_saved_as_text_is_no_network(tmp_path):
    saved = tmp_path / "urban.yaml.txt"
    saved.write_bytes(examples()["urban"].read_bytes())
    assert gather([saved]).scenarios == [load_scenario("urban")]
