import json

import pytest

from phmstudio.cli.main import main
from phmstudio.engine.accounts import pricing
from phmstudio.validation import suite
from phmstudio.validation.feldman import feldman


def test_the_self_test_meets_every_published_figure(tmp_path, capsys):
    assert main(["selftest", "--json", "--out", str(tmp_path / "record.txt")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert len({check["case"] for check in found["checks"] if check["passed"]}) == len(suite.CASES)
    assert f"numpy: {found['versions']['numpy']}" in (tmp_path / "record.txt").read_text("utf-8")


@pytest.mark.parametrize("discount", [lambda *_: 1.0, None], ids=["wrong numbers", "an error"])
def test_the_self_test_fails_on_a_broken_engine(tmp_path, monkeypatch, discount):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(suite, "CASES", (feldman,))
    monkeypatch.setattr(pricing.Pricing, "discount", discount)
    with pytest.raises(SystemExit, match="1"):
        main(["selftest"])
    assert (tmp_path / "phmstudio-selftest.txt").read_text("utf-8").splitlines()[1].startswith("FAIL")
