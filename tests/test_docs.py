"""The examples in the docs and docstrings run as printed. `...` stands for anything."""

import doctest
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import symssc
import symssc._api.calls
import symssc._api.models
import symssc._files.formats
import symssc._incremental.solver
import symssc.generators
from symssc._cli.main import _COMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMAND = re.compile(r"^\$ (.*\n(?:> .*\n)*)((?:(?!\$ ).*\n)*)", re.MULTILINE)


def pages_with(language):
    pages = [page for page in PAGES if f"```{language}" in page.read_text()]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("console")
def test_commands(page, cli, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.DOTALL):
        for command, expected in COMMAND.findall(block):
            script = command.replace("\n> ", "\n")
            done = subprocess.run(script, shell=True, capture_output=True, text=True, check=False)
            assert done.stderr == ""
            assert doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS)


@pages_with("python")
def test_python(page, cli):
    failed, attempted = doctest.testfile(str(page), module_relative=False)
    assert attempted > failed == 0


@pytest.mark.parametrize(
    "module",
    [
        symssc,
        symssc._api.calls,
        symssc._api.models,
        symssc._files.formats,
        symssc._incremental.solver,
        symssc.generators,
    ],
)
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0


def test_links_lead_somewhere():
    for page in [*PAGES, *ROOT.glob("results/**/*.md")]:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), (page, target)
            titles = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE) if anchor else [""]
            slugs = [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
            assert anchor in slugs, (page, target, anchor)


@pytest.mark.parametrize("command", _COMMANDS)
def test_every_option_is_documented(command, cli):
    options = set(re.findall(r"--[a-z-]+", cli(command, "--help").stdout)) - {"--help"}
    manual = "".join(page.read_text() for page in PAGES)
    assert options
    assert [option for option in options if option not in manual] == []


def test_the_figures_are_those_of_the_reports():
    pages = runpy.run_path(ROOT / "benchmarks" / "summary.py")["pages"]()
    assert [page.name for page, text in pages.items() if page.read_text() != text] == []
    assert all("| [MaxSAT]" in text for text in pages.values())
