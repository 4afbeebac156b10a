"""What programs written against release 1.0 may rely on."""

import importlib

import pytest

PUBLIC = {
    "core": "DEFAULT_SEED Cancelled Estimate Feedback Measures ParameterError Parameters StartRule "
    "Work simulate theory",
    "core.theory": "critical_density entry_probability_for free_flow gain_ceiling "
    "high_density_flow jam_flow low_density_flow metastable_flow optimal_slow_probability "
    "optimal_zone_sites phase_boundary tasep_flow uncontrolled_flow",
    "units": "Measured Quantity Scale UnitSystem quantity registry",
    "scenarios": "Approaches Assessment Conversion Curve Optimum Scenario ScenarioError Screening "
    "SecondOpinion SignRules UserError Verdict assess convert examples import_network "
    "load_scenario optimize save_scenario screen second_opinion sensitivity",
    "ctasep_gui": "__version__ main",
}


@pytest.mark.parametrize("path", PUBLIC)
def test_every_public_name_keeps_its_import_path(path):
    module = importlib.import_module(path)
    for name in PUBLIC[path].split():
        assert name in module.__all__
        assert getattr(module, name) is not None
