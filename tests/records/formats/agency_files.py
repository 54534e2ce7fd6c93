"""Writers of seven agencies' formats, in their variations, and the checks that all of them must pass."""

import random
from dataclasses import dataclass

import numpy as np
import pytest

from seisverify.errors import InputError
from tests.records.formats.common import check_listed, claims, manifest, wrapped
from tests.support import G


@dataclass
class Written:
    text: str
    labels: list
    dt: float
    samples: np.ndarray
    """A row to a channel, in m/s²."""


def draw(rng, channels, scale, form):
    """Samples as text of this format, and the numbers that the text stands for."""
    count = rng.randrange(60, 120)
    texts = [[format(rng.uniform(-scale, scale), form) for _ in range(count)] for _ in range(channels)]
    return texts, np.array(texts, dtype=float)


def peaks(values):
    return [f"{row[abs(row).argmax()]:.4f}" for row in values]


def keyed(entries, width):
    return [f"{key:<{width}}: {value}" for key, value in entries.items()]


def text_of(*lines):
    return "\n".join(lines) + "\n"


def write_peer(rng):
    form = rng.choice(["15.7E", "13.6E", "12.6E", "10.5f", "8.5f"])
    (texts,), values = draw(rng, 1, 0.9, form)
    dt, label, count = rng.choice([0.005, 0.02, 0.00244]), rng.choice(["90", "UP", "045 (LAB 7)"]), len(texts)
    unit, factor = rng.choice([("G", G), ("G. FILTER POINTS: HP=0.2 Hz", G), ("CM/SEC/SEC", 0.01)])
    size = rng.choice([f"NPTS= {count}, DT= {str(dt)[1:]} SEC", f"NPTS={count}, dt={dt}", f"{count}  {dt}  NPTS, DT"])
    rows = wrapped(texts, rng.choice([1, 5, 8]))
    if rng.random() < 0.3:
        rows = [f"{row} ".replace(".", ",") for row in wrapped([f" {text}" for text in texts], 5)]
    header = ["PEER NGA STRONG MOTION DATABASE RECORD", f"Trial, 2/3/2001, Hill, North Side, {label}"]
    header += [rng.choice([str.upper, str.lower])(f"acceleration time series in units of {unit}"), size]
    return Written(text_of(*header, *rows), [label], dt, values * factor)


def write_asa(rng):
    labels = rng.sample([rng.choice(["V", "+V"]), "N00E", "N90W"], 3)
    labels += ["N10E", "N20E", "N30E", "N40E", "N50E"][: rng.choice([0, 0, 5])]
    texts, values = draw(rng, len(labels), 1500, rng.choice(["10.2f", "10.4f"]))
    rate, comma, slash = rng.choice([100, 200, 250]), rng.choice(["", ","]), rng.choice(["", "/"])
    titles = [label + rng.choice(["", ";", ";+"]) for label in labels]
    entries = {"VERSION DEL FORMATO": "2.0", "NOMBRE DE LA ESTACION": "LA PEÑA", "CLAVE DE LA ESTACION": "PENA"}
    entries |= {"NUMERO DE CANALES": len(labels), f"FECHA DEL SISMO {rng.choice(['[GMT]', '(GMT)'])}": "2001/02/03"}
    for key, items in {
        "ORIENTACION {} (rumbo;orientacion)": titles,
        f"VEL. DE MUESTREO, {{}}{comma} (muestras/s)": [str(rate)] * len(labels),
        f"INTERVALO DE MUESTREO, {{}}{comma} (s)": [f"{1 / rate:.4f}"] * len(labels),
        "NUM. TOTAL DE MUESTRAS, {}": [str(len(texts[0]))] * len(labels),
        "ACEL. MAX., {}, EN LA MUESTRA": ["7"] * len(labels),
        f"ACEL. MAX.{rng.choice(['', ' '])}(Gal), {{}}": peaks(values),
    }.items():
        entries |= {key.format("C1-C6"): slash + "/".join(items[:6]), key.format("C7-C12"): "/".join(items[6:])}
    entries |= {"UNIDADES DE LOS DATOS": "Gal (cm/s/s)", "FORMATO DATOS (FORTRAN,10 campos/dato)": "3F12.1"}
    ruler = "---------+" * 8
    header = ["A BANNER"] * rng.randrange(7) + ["ARCHIVO ESTANDAR DE ACELERACION:", *keyed(entries, 39)]
    header += ["DATOS DE ACELERACION:", ruler, "   CANAL-1" * 8, "".join(f"{title:>10}" for title in titles), ruler]
    return Written(text_of(*header, *map("".join, zip(*texts, strict=True))), labels, 1 / rate, values / 100)


def write_cismid(rng):
    labels, rate = rng.sample(["EW", "NS", "UD"], 3), rng.choice([50, 128, 200])
    texts, values = draw(rng, 3, 400, "16.4f")
    unit, factor = rng.choice([("cm/s2", 0.01), ("mm/s²", 0.001)])
    entries = {"STATION NAME": "Colina", "STATION CODE": "COL", "SAMPLING FREQUENCY (Hz)": rate, "DATE": "May 2, 2001"}
    entries |= {"NUMBER OF SAMPLES": len(texts[0]), "MAXIMUM ACCELERATION": " ".join(peaks(values)), "DATA UNITS": unit}
    titles = labels
    if rng.random() < 0.7:
        titles, texts = ["T", *labels], [[f"{k / rate:16.4f}" for k in range(len(texts[0]))], *texts]
    header = ["CISMID", "1. INFORMATION ABOUT THE SEISMIC STATION", *keyed(entries, 27), "BASELINE CORRECTED"]
    header += ["5. ACCELERATION DATA", "".join(f"{title:>16}" for title in titles)]
    return Written(text_of(*header, *map("".join, zip(*texts, strict=True))), labels, 1 / rate, values * factor)


def write_renadic(rng):
    labels, dt = rng.choice([["EW", "NS", "V"], ["L", "V", "T"]]), rng.choice([0.005, 0.01])
    texts, values = draw(rng, 3, 15, "7.3f")
    first, lines = rng.choice([0, 99.8]), []
    for k, (label, row, peak) in enumerate(zip(labels, texts, peaks(values / 10), strict=True), 1):
        lines += ["UNCORRECTED ACCELEROGRAM DATA", "TRIAL 2001", "STATION NO. (3 CHNS OF 3 AT STA)", "CERRO S/N 12"]
        lines += [f"CHAN  {k}: {label}   (STA CHN: {k})", "RENADIC", f"NO. OF POINTS = {len(row)}"]
        lines += [f"UNITS OF UNCOR ACCEL ARE SEC AND G/10.  MAX = {peak} G", "RMS ACCEL OF COMPLETE RECORD = 0.5 G"]
        lines += wrapped(["    0"] * 100, 16) + wrapped(["     0.000"] * 50, 8)
        lines += wrapped([f"{first + n * dt:7.3f}{text}" for n, text in enumerate(row)], 5)
        lines += [f"/& END OF DATA FOR CHANNEL {k}"]
    return Written(text_of(*lines), labels, dt, values * G / 10)


def write_esm(rng):
    (texts,), values = draw(rng, 1, 300, rng.choice([".6f", ".6E"]))
    label, dt = rng.choice(["HNE", "HNZ", "HG2"]), rng.choice([0.005, 0.01])
    unit, factor = rng.choice([("cm/s^2", 0.01), ("m/s^2", 1)])
    entries = {"EVENT_NAME": "TRIAL", "EVENT_DATE_YYYYMMDD": "20010203", "MAGNITUDE_W": "", "NETWORK": "XX"}
    entries |= {"STATION_CODE": "HILL", "SAMPLING_INTERVAL_S": dt, "NDATA": len(texts), "UNITS": unit}
    entries |= {rng.choice(["STREAM", "COMPONENT"]): label, "PGA_CM/S^2": peaks(values * factor * 100)[0]}
    entries |= {"LOW_CUT_FREQUENCY_HZ": "0.1", "DATA_TYPE": "ACCELERATION", "PROCESSING": "manual"}
    entries |= {f"USER{k}": "" for k in range(rng.randrange(6))}
    return Written(text_of(*keyed(entries, 0), *texts), [label], dt, values * factor)


def write_itaca(rng):
    (texts,), values = draw(rng, 1, 5, rng.choice(["14.7E", "15.7E"]))
    label, dt = rng.choice(["NS", "WE", "UP"]), rng.choice([0.005, 0.00244])
    unit, factor = rng.choice([("m/s/s", 1), ("cm/s/s", 0.01)])
    entries = {"Event Date & Time": "2001-02-03 04:05:06", "Station Code / Name": "12 / Colle", "Orientation": label}
    entries |= {"Filter Cut-off Frequency (Hz)": "0.1 - 30", "Time Increment (s)": dt, "Number of Data": len(texts)}
    entries |= {f"PGA ({unit})": peaks(values)[0]}
    series = f"{rng.choice(['Accelaration', 'Acceleration'])} time series in {unit}"
    return Written(text_of(*keyed(entries, 30), series, *wrapped(texts, 5)), [label], dt, values * factor)


def write_afad(rng):
    labels, dt = rng.choice([["N-S", "E-W", "U-D"], ["L", "T", "V"]]), rng.choice([0.005, 0.0078125])
    texts, values = draw(rng, 3, 1500, rng.choice(["12.6f", "14.6f"]))
    stated = " ".join(f"({label}) {peak}" for label, peak in zip(labels, peaks(abs(values)), strict=True))
    entries = {"PLACE": "IŞIKLI DAĞ".encode("cp1254").decode("cp1252"), "EARTHQUAKE DATE": "2001/02/03"}
    entries |= {"STATION ID": 12, "NUMBER OF DATA": len(texts[0]), "SAMPLING INTERVAL (sec)": dt}
    header = ["STRONG GROUND MOTION RECORDS OF TURKIYE", *keyed(entries | {"RAW PGA VALUES (gal)": stated}, 24)]
    header += ["A notice"] * rng.randrange(3) + ["".join(f"{label:>12}" for label in labels)]
    return Written(text_of(*header, *map("".join, zip(*texts, strict=True))), labels, dt, values / 100)


def example(write, seed=0):
    return write(random.Random(seed))


def read(format, text):
    return format.read(text.split("\n"))


def assert_same(records, written):
    assert len(records) == len(written.samples)
    for record, samples in zip(records, written.samples, strict=True):
        assert record.dt == pytest.approx(written.dt, rel=1e-9)
        np.testing.assert_allclose(record.acceleration, samples, rtol=1e-12)


def check_published(format, word, files):
    """The manifest's files whose format holds `word` give its channels, count, step and peaks."""
    rows = [row for row in manifest() if word in row["format"] and row["pga_g_measured"]]
    assert len(rows) >= files
    for row in rows:
        for record in check_listed(format, row):
            assert record.dt == pytest.approx(float(row["dt_s"]), rel=1e-9)
            assert not any("peak" in notice for notice in record.notices)


def check_rereading(format, write):
    for seed in range(40):
        written = example(write, seed)
        text = [written.text, f"My notes\n\n{written.text}", written.text.replace("\n", "  \n\n")][seed % 3]
        assert claims(text) == [format]
        records = read(format, text)
        assert_same(records, written)
        assert [record.channel for record in records] == written.labels
        assert not any(record.notices or record.processing for record in records)


def check_damage(format, write):
    """A cut, garbage, or a lost or doubled line gives our own error or the true samples."""
    rng, refused = random.Random(1), 0
    for _ in range(200):
        written = write(rng)
        text, lines = written.text, written.text.split("\n")
        at, row = rng.randrange(len(text)), rng.randrange(len(lines))
        damaged = rng.choice(
            [
                text[:at],
                text[: -rng.randrange(2, 14)],
                text[:at] + rng.choice(["?", "nan", "#@!", "∞"]) + text[at:],
                "\n".join(lines[:row] + lines[row + rng.choice([1, 1, 4]) :]),
                "\n".join(lines[: row + 1] + lines[row:]),
            ]
        )
        claims(damaged)
        try:
            records = read(format, damaged)
        except InputError:
            refused += 1
            continue
        if len(records[0].acceleration) > written.samples.shape[1]:
            assert "all kept" in records[0].notices[0]
        else:
            assert_same(records, written)
    assert refused > 100
