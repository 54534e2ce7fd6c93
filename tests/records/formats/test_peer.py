import random

import numpy as np
import pytest

import seisverify as sv
from seisverify.records.formats.peer import read_at2
from tests.support import at2_text, noise

RECORD = noise(seconds=0.5)
TEXT = at2_text(RECORD)
SIZE = "NPTS= 50, DT= 0.0100 SEC"


def read(tmp_path, text):
    (tmp_path / "motion.AT2").write_text(text)
    return read_at2(tmp_path / "motion.AT2")


@pytest.mark.parametrize(
    "size", [SIZE, "NPTS=   50, dt=  .01", "50    0.0100    NPTS, DT", f"{SIZE},  0 POLE @ 30.0 HZ"]
)
def test_every_spelling_of_the_header(tmp_path, size):
    record = read(tmp_path, TEXT.replace(SIZE, size))
    assert record.dt == 0.01
    np.testing.assert_allclose(record.acceleration, RECORD.acceleration, rtol=1e-6)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (TEXT.replace("ACCELERATION", "VELOCITY"), "holds velocity"),
        (TEXT.replace(" IN UNITS OF G", ""), "no unit"),
        (TEXT.replace("NPTS= 50", "NPTS= 55"), "50 samples.*55"),
        (TEXT.replace("NPTS= 50", "NPTS= 999999999"), "limit"),
        (TEXT.replace("E-0", "x-0", 1), "line 5"),
        (TEXT.replace("0.0100", "0.0"), "time step"),
    ],
)
def test_refusals(tmp_path, text, says):
    with pytest.raises(sv.InputError, match=f"motion.AT2: .*{says}"):
        read(tmp_path, text)


def test_a_damaged_file_gives_a_record_or_our_own_error(tmp_path):
    rng, refused = random.Random(3), 0
    for _ in range(500):
        at = rng.randrange(len(TEXT))
        try:
            record = read(
                tmp_path, TEXT[:at] + rng.choice(["", "x", " ", "\n", "nan", "."]) + TEXT[at + rng.randrange(30) :]
            )
            assert len(record.acceleration) == 50
        except sv.InputError:
            refused += 1
    assert refused > 200
