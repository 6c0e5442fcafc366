import json

import pytest

from extremal.cli import main


@pytest.fixture
def verify(tmp_path, capsys):
    """`verify(problem, result, *options)` gives the exit code and the report. A dict is saved."""

    def run(problem, result, *options):
        paths = [_path(tmp_path / "problem.json", problem), _path(tmp_path / "result.json", result)]
        capsys.readouterr()
        code = main(["verify", *paths, *options])
        out, err = capsys.readouterr()
        assert "internal error" not in err, err
        return code, out or err

    return run


@pytest.fixture
def solve(tmp_path, capsys):
    """`solve(verb, problem, *options)` gives the JSON result."""

    def run(verb, problem, *options):
        capsys.readouterr()
        main([verb, _path(tmp_path / "problem.json", problem), "--json", "--threads=1", *options])
        return json.loads(capsys.readouterr().out)

    return run


def _path(path, content):
    if not isinstance(content, dict):
        return str(content)
    path.write_text(json.dumps(content))
    return str(path)
