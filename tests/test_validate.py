import pandas as pd
import pytest
from rigs import tubesim

from simulator.models import one_d
from simulator.validate import measurement, suite, verification
from simulator.validate.check import Check

COLUMNS = "group rig quantity reference value error_percent tolerance_percent independent passed source"


def test_the_quick_run_passes_and_keeps_its_disagreements_in_sight(tmp_path):
    result = tubesim("validate", "--quick", "-o", tmp_path)
    assert result.exit_code == 0, result.stdout
    table, page = pd.read_csv(tmp_path / "validation.csv"), (tmp_path / "report.html").read_text(encoding="utf-8")
    assert set(COLUMNS.split()) <= set(table)
    assert set(table["group"]) == {"verification", "measurement", "correlations"}
    rigs = {"copper-4mm", "copper-11mm", "steel-4mm", "steel-8mm", "counterflow-smooth"}
    assert rigs <= set(table.query("group == 'measurement'")["rig"])
    assert (table["passed"] == (table["error_percent"].abs() <= table["tolerance_percent"])).all()
    known = table.query("status == 'known'")
    assert known["cause"].notna().all()
    assert result.stdout.count("Known.") == len(known) > 0
    assert "Why 0.12 Re Pr D" in page


def test_a_broken_model_fails_the_command(tmp_path, monkeypatch):
    sound, every = one_d.gnielinski, measurement.tasks(True)
    monkeypatch.setattr(one_d, "gnielinski", lambda *groups: 2 * sound(*groups))
    monkeypatch.setattr(verification, "tasks", lambda quick: [])
    monkeypatch.setattr(suite, "series_to_run", lambda quick: [])
    monkeypatch.setattr(suite.EntranceStudy, "checks", lambda self: [])
    turbulent = next(task for task in every if task.args[0]["label"] == "0.0822 kg/s")
    settings = turbulent.args[0]["settings"] | {"model.level": "1d"}
    experiment = turbulent.args[0] | {"settings": settings}
    monkeypatch.setattr(measurement, "tasks", lambda quick: [lambda: measurement.checks_of(experiment, quick)])
    broken = tubesim("validate", "--quick", "-o", tmp_path)
    assert broken.exit_code == 1
    assert "FAILED. counterflow-smooth, 0.0822 kg/s: Nu" in broken.stdout


@pytest.mark.parametrize(
    ("value", "status"), [(104, "passed"), (120, "known"), (140, "FAILED"), (float("nan"), "FAILED")]
)
def test_a_known_disagreement_may_not_grow(value, status):
    assert Check("measurement", "rig", "Nu", 100, value, 5, "", cause="why", known_within=30).status == status
