import json

import numpy as np
import pytest

import seisverify as sv
from tests.support import cli
from tests.validation.test_baker import CAPACITIES, COLLAPSES, LEVELS

STRIPES = "intensity,runs,exceedances\n" + "".join(f"{x},40,{z}\n" for x, z in zip(LEVELS, COLLAPSES, strict=True))


def fitted(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "table.csv").write_text(text, encoding=encoding)
    return sv.fit(tmp_path / "table.csv", **options)


def test_the_command_fits_bakers_stripes(tmp_path):
    (tmp_path / "table.csv").write_text(STRIPES)
    found = json.loads(cli("fit", tmp_path / "table.csv", "--json").stdout)
    assert (found["median"], found["beta"]) == pytest.approx((1.07612, 0.42924), abs=1e-5)
    assert found["median_low"] < found["median"] < found["median_high"] and found["p_value"] > 0.5


@pytest.mark.parametrize(
    "text",
    [
        "Marco A\n\n" + STRIPES.replace(",", ";").replace(".", ",").replace("intensity", "Intensidad (g)"),
        STRIPES.upper().replace(",", "\t").replace("\n", "\r\n"),
        "".join(",".join(line.split(",")[::-1]) + "\n" for line in STRIPES.splitlines()),
        STRIPES.replace("1.0,40,16", "1.0,30,10\n1.0,10,6"),
    ],
)
def test_a_table_as_a_spreadsheet_saves_it(tmp_path, text):
    assert fitted(tmp_path, text, "utf-16").median == pytest.approx(1.07612, abs=1e-5)


@pytest.mark.parametrize("flags", [("0", "1"), ("False", "True"), ("FALSO", "VERDADERO"), ("no", "sí"), ("", "1")])
def test_censored_capacities(tmp_path, flags):
    rows = "".join(f"r{k},{min(x, 1.3)},{flags[int(x > 1.3)]}\n" for k, x in enumerate(CAPACITIES))
    curve = fitted(tmp_path, f"record,capacity,censored\n{rows}", "cp1252")
    assert (curve.median, curve.beta) == pytest.approx((1.05822, 0.38214), abs=3e-5)


def test_records_may_be_named_like_an_exponent(tmp_path):
    assert fitted(tmp_path, "capacity,record\n1.0,C\n2.0,D\n4.0,E\n").median == pytest.approx(2)


def test_any_capacities_give_their_moments(tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(10):
        values = np.exp(rng.normal(rng.uniform(-3, 5), 0.5, rng.integers(3, 30))).round(5)
        curve = fitted(tmp_path, "capacity\n" + "".join(f"{x:.5f}\n" for x in values), estimator="moments")
        assert (curve.median, curve.beta) == pytest.approx((np.exp(np.log(values).mean()), np.log(values).std(ddof=1)))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("0.5,10,2\n1,10,6\n", "no headings"),
        ("capacity (% g)\n80\n120\n170\n", "scaled values"),
        ("capacity (x 0.01 g)\n80\n120\n170\n", "scaled values"),
        ("intensity,runs,collapses (%)\n0.5,100,20\n1,100,60\n", "holds shares"),
        ("intensity,runs\n0.5,10\n1,10\n", "has the columns intensity, runs"),
        ("intensity,runs,exceedances\n0.5,10,0.2\n1,10,0.6\n", "line 2: exceedances must be a count"),
        ("intensity,runs,exceedances\n0.5,10,2\n1,10,11\n", "line 3: exceedances"),
        ("intensity,runs,exceedances\n0.5,10,2\n1,,6\n", "line 3: runs"),
        ("intensity,runs,exceedances\n0.5,10,0\n1,10,0\n", "no analysis exceeded"),
        ("intensity,runs,exceedances\n0.5,10,0\n1,10,10\n", "do not overlap"),
        ("intensity,runs,exceedances\n0.5,10,7\n1,10,2\n", "do not become more frequent"),
        ("intensity,runs,exceedances\n0.5,10,3\n", "single intensity"),
        ("capacity\n1.2\n-1\n2\n", "line 3: needs a capacity"),
        ("record,capacity\nA,1.2\nB,2.0\nTotal,3.2\n", 'line 4: "Total" seems to sum up'),
        ("record;capacity\nA;1,2\nB;2,0\nPromedio;1,6\n", 'line 4: "Promedio"'),
        ("capacity\n1.2\n", "two records"),
        ("capacity,censored\n1.2,0\n2,2\n", "line 3: censored"),
        ("capacity,collapsed\n1.2,1\n2,0\n1.5,1\n", "may mark censored"),
        ("capacity,censored\n1.2,maybe\n2,perhaps\n1.5,maybe\n", "censored"),
        ("capacity\n" + "1.5\n" * 2001, "limit is 2000"),
    ],
)
def test_tables_that_support_no_fit_say_why(tmp_path, text, says):
    with pytest.raises(sv.InputError, match=f"table.csv: .*{says}"):
        fitted(tmp_path, text)
