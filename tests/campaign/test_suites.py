from dataclasses import replace

import pytest

import seisverify as sv
from tests.support import noise, shared_data

OSCILLATOR = sv.Oscillator(period="0.8 s", height="3 m", strength=0.2)
PAIR = [replace(noise(seed, seconds=8), station="s", vertical=False, azimuth=90.0 * seed) for seed in range(2)]


@pytest.mark.parametrize(
    ("keys", "level", "expected", "label"),
    [
        ({"measure": "PGV"}, "0.3 m/s", 30, "PGV"),
        ({"measure": "Sd", "period": "2 s", "damping": 0.02}, "1 in", 2.54, "Sd(2 s, 2 %)"),
        ({"measure": "Sa_avg"}, "0.2 g", 0.2, "Sa_avg(0.16 to 2.4 s)"),
        ({"measure": "Arias"}, "2 m/s", 2, "Arias"),
        ({"measure": "FIV3"}, "40 cm/s", 40, "FIV3(0.8 s)"),
        ({"components": "rotd100"}, "0.3 g", 0.3, "Sa(0.8 s, RotD100)"),
    ],
)
def test_records_reach_the_level_in_any_measure(tmp_path, keys, level, expected, label):
    intensity = sv.Intensity(**keys)
    campaign = sv.Campaign(model=OSCILLATOR, records=PAIR, intensity=intensity, stripes=sv.Stripes(levels=[level]))
    runs = sv.run(campaign, tmp_path / "out.h5", workers=1).table("runs")
    assert (runs.measure[0], runs.intensity[0]) == (label, pytest.approx(expected))
    scaled = [
        replace(record, acceleration=record.acceleration * scale)
        for record, scale in zip(PAIR, runs.scale, strict=True)
    ]
    assert sv.intensity_of(scaled if "components" in keys else scaled[1], intensity, period=0.8) == pytest.approx(
        expected
    )


def test_a_level_must_suit_its_measure():
    with pytest.raises(sv.InputError, match=r"stripes.levels\[1\].*not a unit of velocity"):
        sv.Campaign(model=OSCILLATOR, records=PAIR, intensity={"measure": "PGV"}, stripes={"levels": ["0.3 g"]})


def test_a_suite_keeps_its_factors_and_its_history(tmp_path):
    records = sv.Records(
        motions=PAIR,
        target=sv.E030(zone=4, soil="S2"),
        processing=sv.Processing(baseline=1),
        scaling=sv.Scaling(method="code"),
    )
    campaign = sv.Campaign(
        model=OSCILLATOR, records=records, intensity={"measure": "factor"}, stripes={"levels": [0.5]}
    )
    results = sv.run(campaign, tmp_path / "out.h5", workers=1)
    factor = sv.prepare_suite(records, period=0.8).factors[0]
    assert results.table("runs").scale.tolist() == pytest.approx([0.5 * factor] * 2)
    assert "baseline of degree 1" in results.table("records").processing[0]
    margins = results.table("margins")
    assert (margins.margin.min(), margins.period_s.min(), margins.period_s.max()) == pytest.approx((1, 0.16, 1.2))
    assert "The suite against its target" in sv.write_report(results).read_text(encoding="utf-8")

    rescaled = sv.Campaign(model=OSCILLATOR, records=records, stripes={"levels": ["0.2 g"]})
    assert any("factors are not used" in notice for notice in sv.run(rescaled, tmp_path / "out.h5", workers=1).notices)


def test_a_campaign_runs_from_a_folder_of_mixed_formats(tmp_path):
    (tmp_path / "mixed").mkdir()
    for name in (
        "mexico_sct1985/sct190985.txt",
        "asa/ACAC8903.101",
        "peru_cismid/PRQ_19661017164100.txt",
        "peer_old/NIS090.AT2",
    ):
        source = shared_data(f"records/{name}")
        (tmp_path / "mixed" / source.name).write_bytes(source.read_bytes())
    sct = sv.RecordFile(path=tmp_path / "mixed" / "sct190985.txt", units="g", channels=["NS", "EW", "V"])
    campaign = sv.Campaign(
        model=sv.Oscillator(period="2 s", height="20 m"),
        records=sv.Records(files=[tmp_path / "mixed", sct]),
        stripes=sv.Stripes(levels=["0.5 g"]),
    )
    runs = sv.run(campaign, tmp_path / "out.h5").table("runs").set_index("record")
    assert len(runs) == 7
    assert runs.scale["sct190985_EW"] == pytest.approx(0.5 / 0.99, rel=0.005)
    assert runs.peak_drift.tolist() == pytest.approx([0.5 * 9.80665 / 3.14159**2 / 20] * 7, rel=0.005)
