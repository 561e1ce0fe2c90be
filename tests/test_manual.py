"""The manual's links lead somewhere, and its command lines are the product's."""

import re
import shlex
from pathlib import Path

import pytest

from rtbci.cli.parser import make_parser

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("hardware/**/*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target)


@each_page
def test_every_command_line_is_understood(page):
    for block in page.read_text(encoding="utf-8").split("```")[1::2]:
        for line in re.findall(r"(?:^|\$ +)rtbci( .*|)$", block, re.MULTILINE):
            assert not make_parser().parse_known_args(shlex.split(line, comments=True))[1]


def test_every_command_is_listed():
    listed = re.findall(
        r"^\| `(\w+)` \|", (ROOT / "docs/commands.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert set(listed) == set(re.findall(r"^    (\w+)", make_parser().format_help(), re.MULTILINE))
