import re
import shlex
from pathlib import Path

import pytest

from docs.scripts import write_reference
from phmstudio.cli.main import main
from phmstudio.files import manual
from phmstudio.gui.support.help import _TOPICS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_page_is_up_to_date():
    assert write_reference.PAGE.read_text("utf-8") == write_reference.page()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_help_has_every_page_and_links_lead_to_real_headings():
    assert sorted(manual.PAGES) == sorted(page.stem for page in PAGES[1:])
    anchors = {f"{page}#{manual.anchor_of(one.heading)}" for page in manual.PAGES for one in manual.passages(page)}
    links = {
        f"{target or page}#{anchor}"
        for page in manual.PAGES
        for target, anchor in re.findall(r"\]\((?:([\w-]+)\.md)?#([^)]+)\)", manual.page_text(page))
    }
    assert (links | {topic for topic in _TOPICS.values() if "#" in topic}) - anchors == set()


def blocks(language):
    return [
        text for page in PAGES for text in re.findall(f"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    ]


@pytest.fixture
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for page in PAGES:
        for name, table in re.findall("```csv (.+?)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
            Path(name).write_text(table)


@pytest.mark.parametrize(
    "block", [text for text in blocks("sh") if text.startswith("phmstudio ")], ids=lambda text: text[10:50]
)
def test_the_commands_in_the_manual_work(block, tables):
    for line in block.replace("\\\n", " ").splitlines():
        assert main(shlex.split(line, comments=True)[1:]) == 0


@pytest.mark.parametrize("script", blocks("python"), ids=lambda text: text.splitlines()[-1][:40])
def test_the_scripts_in_the_manual_work_and_print_what_their_comments_say(script, tables, capsys):
    exec(script, {})
    printed = capsys.readouterr().out.splitlines()
    assert printed and set(re.findall(r"print.*  # (.*)", script)) <= set(printed)


def test_the_project_in_the_manual_runs(tmp_path):
    (tmp_path / "pump.phm").write_text(next(text for text in blocks("json") if '"format"' in text))
    assert main(["run", str(tmp_path / "pump.phm")]) == 0
