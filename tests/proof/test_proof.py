import csv

import pytest

from core import Estimate
from scenarios import UserError, save_scenario
from scenarios.studies.approach.sumo_agreement import MEASURES, AgreementCheck
from scenarios.sumo.program import find_sumo
from scenarios.to_models.controls import ControlKind
from tests.proof import __main__ as proof
from tests.proof import remembering
from tests.proof.summary import signs
from tests.samples import arterial, require


def test_only_changes_beyond_sumos_noise_count_for_the_sign():
    theirs = Estimate(-3, -4, -2), Estimate(1, -1, 3), Estimate(2, 1, 3)
    assert signs([AgreementCheck(MEASURES[0], Estimate.exact(-1), theirs)]) == (1, 2)


def test_a_second_start_reruns_nothing_and_says_the_same(tmp_path, monkeypatch, capsys):
    require(find_sumo(), "needs SUMO, which the extra `sumo` installs")
    monkeypatch.setattr(proof, "_draw", lambda *_: None)
    file = tmp_path / "street.yaml"
    save_scenario(arterial(road__lanes=1, road__length="150 m", traffic__demand=120), file)
    printed = []
    for _ in range(2):
        proof.prove([file], tmp_path, [ControlKind.VSL], ["idm"])
        printed.append(capsys.readouterr().out)
        monkeypatch.setattr(remembering, "run_trial", None)
    assert printed[0] == printed[1]
    assert "Fixed VSL. Approaches: 1, coordinated: 0" in printed[0]
    rows = csv.reader((tmp_path / "changes.csv").read_text("utf-8-sig").splitlines())
    assert len(list(rows)) == 1 + 2 * len(MEASURES)


def test_without_a_fit_approach_it_gives_the_rule(tmp_path):
    save_scenario(arterial(traffic__demand=30), tmp_path / "quiet.yaml")
    with pytest.raises(UserError, match="100 veh/h a lane"):
        proof.prove([tmp_path / "quiet.yaml"], tmp_path)
