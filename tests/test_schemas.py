import json
import tomllib

import pytest
from jsonschema import Draft7Validator

import seisverify as sv
from tests.support import CONTRACT, ROOT
from tools.schemas import ROOTS, schema_of


def toml(path):
    return tomllib.loads(path.read_text(encoding="utf-8"))


def validator(path):
    return Draft7Validator(json.loads((ROOT / path).read_text(encoding="utf-8")))


RULES = toml(ROOT / ".taplo.toml")["rule"]
FILES = [(path, rule["schema"]["path"]) for rule in RULES for path in sorted(ROOT.glob(rule["include"][0]))]
FILES += [(CONTRACT / "chevron6.toml", "schemas/model.json"), (CONTRACT / "ida.toml", "schemas/campaign.json")]


@pytest.mark.parametrize("kind", ROOTS)
def test_the_published_schema_is_that_of_the_code(kind):
    """If not, run `make schemas`."""
    published = validator(f"schemas/{kind}.json").schema
    Draft7Validator.check_schema(published)
    assert published == schema_of(kind)


@pytest.mark.parametrize(("path", "schema"), FILES, ids=lambda each: getattr(each, "stem", ""))
def test_every_example_fits_its_schema(path, schema):
    assert [error.message[-200:] for error in validator(schema).iter_errors(toml(path))] == []


@pytest.mark.parametrize(
    ("file", "good", "bad"),
    [
        ("models/braced3.toml", "layout =", "layot ="),
        ("models/braced3.toml", '"diagonal"', '"k"'),
        ("models/braced3.toml", '"270 t"', "270"),
        ("models/braced3.toml", '"270 t"', '"270"'),
        ("models/braced3.toml", "ratio = 0.03", "ratio = 3"),
        ("models/braced3.toml", 'shape = "round"', ""),
        ("campaigns/quickstart.toml", "collapse_drift = 0.10", "collapse_drift = 10"),
        ("records/matched.toml", 'soil = "S2"', 'ground = "B"'),
        ("models/design/cordova-x.toml", '"wall-frame"', '"pier"'),
    ],
)
def test_a_schema_catches_a_slip(file, good, bad):
    text = (ROOT / file).read_text(encoding="utf-8")
    assert good in text
    assert not validator(dict(FILES)[ROOT / file]).is_valid(tomllib.loads(text.replace(good, bad)))


def test_init_brings_the_schemas(tmp_path):
    sv.init(tmp_path)
    rules = toml(tmp_path / ".taplo.toml")["rule"]
    assert [(tmp_path / rule["schema"]["path"]).is_file() for rule in rules] == [True] * len(ROOTS)
