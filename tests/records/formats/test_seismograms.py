import random
import sys

import numpy as np
import pytest

from seisverify.errors import InputError
from seisverify.records.formats.seismograms import read, recognises
from tests.support import at2_text, noise

SAMPLES = noise().acceleration.astype("float32")


def write(path, kind, samples=SAMPLES, channels=("HNE",), order="<", dt=0.005, **sac):
    obspy = pytest.importorskip("obspy")
    header = {"network": "XX", "station": "TEST", "delta": dt} | ({"sac": sac} if sac else {})
    traces = [
        obspy.Trace(samples.copy(), header | {"channel": name, "starttime": obspy.UTCDateTime(2000, 1, 2, k)})
        for k, name in enumerate(channels)
    ]
    with path.open("wb") as file:
        obspy.Stream(traces).write(file, kind, byteorder=order, **({"reclen": 256} if kind == "MSEED" else {}))
    return path


@pytest.mark.parametrize("kind", ["MSEED", "SAC"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("dt", [0.005, 1 / 128])
def test_written_files_read_back(tmp_path, kind, order, dt):
    path = write(tmp_path / "a[1]*.bin", kind, order=order, dt=dt)
    assert recognises(path.read_bytes()[:1024])
    (record,) = read(path, "cm/s2")
    assert (record.dt, record.channel, record.azimuth, record.station) == (dt, "HNE", 90, "XX.TEST")
    np.testing.assert_allclose(record.acceleration, SAMPLES.astype(float) / 100)


def test_several_channels(tmp_path):
    records = read(write(tmp_path / "a", "MSEED", channels=["HN1", "HN2", "HNZ"]), "g")
    assert [(r.channel, r.vertical) for r in records] == [("HN1", False), ("HN2", False), ("HNZ", True)]


def test_sac_states_its_unit_and_azimuth(tmp_path):
    path = write(tmp_path / "a", "SAC", SAMPLES * 1e9, idep=8, cmpinc=90, cmpaz=75)
    assert (read(path, None)[0].pga, read(path, None)[0].azimuth) == pytest.approx((1, 75))
    assert "nm/s²" in read(path, "g")[0].notices[0]
    assert read(write(path, "SAC", idep=8), "m/s2")[0].pga == pytest.approx(1)


@pytest.mark.parametrize(
    ("kind", "keys", "units", "says"),
    [
        ("MSEED", {}, None, "--units"),
        ("SAC", {"idep": 8}, None, "too small.*--units"),
        ("SAC", {"idep": 7}, "g", "holds velocity"),
        ("MSEED", {"channels": ["BHZ"]}, "g", "velocity sensor"),
        ("MSEED", {"channels": ["HNE", "HNE"]}, "g", "gap"),
        ("MSEED", {"samples": (SAMPLES * 1e5).astype("int32")}, "g", "response"),
        ("SAC", {"samples": (SAMPLES * 1e5).round()}, "g", "response"),
        ("MSEED", {"samples": SAMPLES * np.nan}, "g", "not a number"),
    ],
)
def test_refusals(tmp_path, kind, keys, units, says):
    path = write(tmp_path / "a", kind, **keys)
    with pytest.raises(InputError, match=says):
        read(path, units)


@pytest.mark.parametrize("kind", ["MSEED", "SAC"])
def test_a_cut_or_a_lost_piece_is_refused(tmp_path, kind):
    path, rng = write(tmp_path / "a", kind), random.Random(0)
    data = path.read_bytes()
    for _ in range(25):
        at = rng.randrange(1, len(data) - 200, 2)
        path.write_bytes(data[:at] + rng.choice([b"", data[at + 100 :]]))
        with pytest.raises(InputError):
            read(path, "g")


def test_without_obspy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(InputError, match=r"pip install \"\.\[obspy\]\""):
        read(tmp_path / "a", "g")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32"])
def test_text_is_never_claimed(encoding):
    for text in ("", at2_text(noise()), "000001D " * 200):
        assert not recognises(text.encode(encoding)[:1024])
