"""The snippets of the manual and of the docstrings run, and print what they say."""

import doctest
import importlib
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import extremal
from extremal.cli import main, verbs

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/**/*.md"))]
MODULES = ["extremal", *(m.name for m in pkgutil.walk_packages(extremal.__path__, "extremal."))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE

_SPARSE = "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 2\n1 2 -1\n2 2 2\n"
#: What the manual supposes that its reader has.
USERS_FILES = {
    "problem.json": '{"M": [[2, -1, 0], [-1, 2, -1], [0, -1, 2]], "q": [-1, 1, -1]}',
    "matrix.csv": "2,-1\n0,2\n",
    "matrix.mtx": _SPARSE,
    "M.mtx": _SPARSE,
    "q.txt": "-1\n-2\n",
    "earlier.json": '{"z": [1, 1]}',
}


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    """Snippets read `examples/` and may write files."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_page(page):
    # An empty line in place of each fence ends the expected output, and keeps the line numbers.
    text = re.sub(r"(?m)^ *```.*$", "", page.read_text(encoding="utf-8"))
    snippets = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(snippets).failed == 0


def shell_steps(text):
    """Each command, with the lines shown below it. Benchmarks and clusters are left out."""
    for language, block in re.findall(r"(?ms)^```(console|sh)\n(.*?)^```", text):
        if language == "console":
            steps = [step.splitlines() for step in re.split(r"(?m)^\$ ", block)[1:]]
        else:
            steps = [[line] for line in re.findall(r"(?m)^(?:extremal |python examples/).*", block)]
        yield from (step for step in steps if not re.search("://|benchmarks/", step[0]))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_shell(page):
    """Each command succeeds, and prints at least the lines that are shown below it."""
    for name, text in USERS_FILES.items():
        Path(name).write_text(text)
    functions = f'python() {{ {shlex.quote(sys.executable)} "$@"; }}; '
    functions += 'extremal() { python -m extremal "$@"; }; '
    for command, *shown in shell_steps(page.read_text(encoding="utf-8")):
        outcome = subprocess.run(
            ["bash", "-c", functions + command], capture_output=True, encoding="utf-8", timeout=120
        )
        printed = (outcome.stdout + outcome.stderr).splitlines()
        assert outcome.returncode == 0, (command, printed)
        assert [line for line in shown if line not in (*printed, "...")] == [], (command, printed)


def test_every_option_is_in_the_manual(capsys):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for verb in pkgutil.iter_modules(verbs.__path__):
        with pytest.raises(SystemExit):
            main([verb.name, "--help"])
        options = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
        assert "--help" in options
        assert options - set(re.findall(r"--[a-z-]+", manual)) == set(), verb.name


@pytest.mark.parametrize("name", MODULES)
def test_docstrings(name):
    module = importlib.import_module(name)
    assert doctest.testmod(module, extraglobs={"ex": extremal}, optionflags=FLAGS).failed == 0
