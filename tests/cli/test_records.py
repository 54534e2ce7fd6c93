import json

import numpy as np
import pytest

import seisverify as sv
from tests.support import ROOT, G, at2_text, cli, noise


def test_record_describes_and_plots_a_file(tmp_path):
    north, east = noise(0), noise(1)
    rows = np.column_stack([0.01 * np.arange(400), north.acceleration, east.acceleration])
    np.savetxt(tmp_path / "motion.csv", rows, delimiter=",", header="time,NS,EW", comments="")
    refused = cli("record", "motion.csv", cwd=tmp_path)
    assert (refused.returncode, "--units" in refused.stderr) == (2, True)

    described = json.loads(
        cli("record", "motion.csv", "--units", "m/s2", "--periods", "0.5,1", "--json", cwd=tmp_path).stdout
    )
    channel = described["channels"][1]
    assert (channel["name"], channel["npts"], channel["dt_s"], channel["pga_g"]) == (
        "EW",
        400,
        0.01,
        pytest.approx(1 / G),
    )
    assert channel["sa_g"] == pytest.approx(sv.response_spectrum(east, [0.5, 1]))
    assert described["pairs"][0]["sa_rotd100_g"][0] >= channel["sa_g"][0]
    assert not (tmp_path / "results").exists()
    assert "RotD50" in cli("record", "motion.csv", "--units", "m/s2", cwd=tmp_path).stdout
    assert (tmp_path / "results" / "motion.csv.png").stat().st_size > 10_000


def test_suite_writes_scaled_records_tables_and_a_plot(tmp_path):
    done = cli("suite", ROOT / "records" / "scaled-at-one-period.toml", "--out", tmp_path, "--format", "csv")
    assert done.returncode == 0
    assert {path.name for path in tmp_path.iterdir()} == {"records", "records.csv", "margins.csv", "spectra.png"}
    (record,) = sv.read_records(tmp_path / "records" / "FF17a.csv")
    assert sv.response_spectrum(record, 0.85) == pytest.approx(816 / 980.665)


def test_a_match_that_fails_says_so(tmp_path):
    (tmp_path / "motion.AT2").write_text(at2_text(noise(seconds=6)))
    spike = 'code = "table"\nperiods = [0.1, 0.5, 0.505, 0.51, 2]\nsa = [0.2, 0.2, 5, 0.2, 0.2]\nunits = "g"'
    (tmp_path / "suite.toml").write_text(
        f'files = ["*.AT2"]\n[target]\n{spike}\n[matching]\nrange = ["0.4 s", "0.6 s"]'
    )
    done = cli("suite", "suite.toml", cwd=tmp_path)
    assert (done.returncode, "motion: could not be matched" in done.stderr) == (3, True), done.stderr


@pytest.mark.parametrize("name", ["scaled-least-squares", "scaled-by-code", "scaled-p695", "matched"])
def test_the_example_suites_are_prepared_without_a_shortfall(name):
    suite = sv.prepare_suite(ROOT / "records" / f"{name}.toml")
    assert len(suite.records) >= 7
    assert suite.notices == []
