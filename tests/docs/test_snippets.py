"""Runs the manual. A block after a `<!-- not run: why -->` line is only checked for syntax."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.nupga._cli.main import _make_parser

ROOT = Path(__file__).parents[2]
INDEX = ROOT / "docs/README.md"
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
BLOCK = re.compile(r"^(<!-- not run: .*? -->\n+)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(?:\$ )?(?:scripts/run )?(nupga .*)", re.MULTILINE)
LINK = re.compile(r"\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)")


def name_of(page):
    return str(page.relative_to(ROOT))


def check_arguments(command):
    words = shlex.split(re.split(r" [|>&]", command)[0], comments=True)
    _make_parser().parse_args(words[1:])


def has_snippets(page):
    blocks = BLOCK.findall(page.read_text())
    return any(language == "python" or COMMAND.search(text) for _, language, text in blocks)


def program_of(page):
    """Return the page's Python blocks and nupga commands as one program."""
    steps = []
    for not_run, language, text in BLOCK.findall(page.read_text()):
        if language == "python":
            compile(text, page.name, "exec")
            steps += [] if not_run else [text]
        elif language in ("sh", "console"):
            for command in COMMAND.findall(text.replace("\\\n", " ")):
                if not_run:
                    check_arguments(command)
                else:
                    steps.append(f"__import__('subprocess').check_call({command!r}, shell=True)")
    return "\n".join(steps)


@pytest.mark.parametrize("page", list(filter(has_snippets, PAGES)), ids=name_of)
def test_snippets_run(page, tmp_path):
    result = subprocess.run(
        [sys.executable, "-c", program_of(page)],
        cwd=tmp_path,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert result.returncode == 0, result.stderr


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for name, anchor in LINK.findall(BLOCK.sub("", page.read_text())):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_of(target), f"{name}#{anchor}"


def linked_from(page):
    return {page.parent / name for name, _ in LINK.findall(page.read_text())}


def test_the_index_lists_every_page():
    assert set(ROOT.glob("docs/**/*.md")) - linked_from(INDEX) == {INDEX}


def test_the_readme_links_the_index():
    assert INDEX in linked_from(ROOT / "README.md")
