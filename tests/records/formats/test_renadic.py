import pytest

from seisverify.errors import InputError
from seisverify.records.formats.renadic import FORMAT
from tests.records.formats.agency_files import (
    check_damage,
    check_published,
    check_rereading,
    claims,
    example,
    read,
    write_renadic,
)

WRITTEN = example(write_renadic)
TEXT = WRITTEN.text


def test_published_files():
    check_published(FORMAT, "RENADIC V1", files=2)


def test_what_is_written_is_read_back():
    check_rereading(FORMAT, write_renadic)


def test_damage_gives_our_own_error_or_the_true_samples():
    check_damage(FORMAT, write_renadic)


def test_names():
    record = read(FORMAT, TEXT)[0]
    assert (record.station, record.event, record.corrected) == ("CERRO", "TRIAL 2001", False)


def test_a_wrong_unit_shows_against_the_stated_peak():
    assert "header states" in read(FORMAT, TEXT.replace("G/10.", "G."))[0].notices[0]


def test_a_file_cut_between_channels_is_refused():
    with pytest.raises(InputError, match="ends after 2 of"):
        read(FORMAT, TEXT[: TEXT.rindex("UNCORRECTED")])


def test_a_corrected_file_is_left_to_its_own_reader():
    assert claims("CORRECTED ACCELEROGRAM\n" + TEXT) == []
