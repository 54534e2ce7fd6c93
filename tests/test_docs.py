import re
import subprocess
import sys

import seisverify as sv
from seisverify.spec import Spec
from tests.support import ROOT

MANUAL = "\n".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))


def test_the_python_examples_run(tmp_path):
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    example = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    done = subprocess.run([sys.executable, "-c", example], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "results" / "portal.html").exists()


def test_every_public_name_and_key_is_in_the_manual():
    public = [getattr(sv, name) for name in sv.__all__]
    keys = {key for each in public if isinstance(each, type) and issubclass(each, Spec) for key in each.model_fields}
    assert not [word for word in {*sv.__all__, *keys} if not re.search(rf"\b{word}\b", MANUAL)]
