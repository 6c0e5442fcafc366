"""Every text format through the command: as people save it, at its limits, with long numbers."""

import gzip
import io
import json
import pickle
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from extremal.cli import main

MARKET = "%%MatrixMarket matrix "
#: A file's name, its verb, and a text whose result holds the number @.
FILES = {
    "a.ine": ("vertices", "H-representation\nbegin\n2 2 rational\n0 1\n@ -1\nend\n"),
    "points.csv": ("vertices", "-1,2\n@,0\n"),
    "constraints.tsv": ("vertices", "-1\t>=\t-@\n"),
    "polyhedron.json": ("vertices", '{"A": [[1], [-1]],\n"b": [@, 0]}\n'),
    "lp.json": ("lp", '{"c": [-1],\n"A": [[1]], "b": [@]}\n'),
    "qp.json": ("qp", '{"Q": [[1]],\n"c": [-@]}\n'),
    "lcp.json": ("lcp", '{"M": [[1]],\n"q": [-@]}\n'),
    "game.json": ("nash", '{"A": [[@]],\n"B": [[-1]]}\n'),
    "lcp.csv": ("lcp", "z1,q\n1,-@\n"),
    "array.mtx": ("lcp", MARKET + "array integer general\n1 2\n1\n-@\n"),
    "sparse.mtx": ("lcp", MARKET + "coordinate real general\n1 2 2\n1 1 1\n1 2 -@\n"),
    "a.nfg": ("nash", 'NFG 1 R "" { "1" "2" }\n{ 1 1 }\n@ -1\n'),
    "a.game": ("nash", "1 1\n@\n-1\n"),
    "a.lp": ("lp", "Minimize\n -x\nSubject To\n c: x <= @\nEnd\n"),
    "a.mps": (
        "lp",
        "NAME\nROWS\n N o\n L c\nCOLUMNS\n x o -1 c 1\nRHS\n r c @\nBOUNDS\n LO b x 1\nENDATA\n",
    ),
}
SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.replace("-", "–").replace("H–", "H-").encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "capitals": lambda text: text.upper().encode(),
    "small letters": lambda text: text.lower().encode(),
    "minus sign": lambda text: re.sub(r"-(?!r)", "\u2212", text).encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.fixture
def run(tmp_path, capsys):
    def run(verb, name, data, *options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        code = main([verb, str(tmp_path / name), "--json", *options])
        return code, *capsys.readouterr()

    return run


@pytest.fixture(params=FILES)
def name(request):
    if request.param.endswith((".lp", ".mps")):
        pytest.importorskip("highspy")
    return request.param


def test_saved_forms_give_one_result(run, name, monkeypatch, capsys):
    verb, text = FILES[name][0], FILES[name][1].replace("@", "317")
    code, clean, _ = run(verb, name, text)
    assert code == 0 and "317" in clean
    for form, save in SAVED.items():
        code, printed, errors = run(verb, name.upper() + ".GZ" * (form == "gzip"), save(text))
        assert (code, printed.lower()) == (0, clean.lower()), (form, errors)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16"))))
    assert (main([verb, "-", "--json"]), capsys.readouterr().out) == (0, clean)


def test_ten_thousand_digits_in_and_out(run, name):
    verb, text = FILES[name]
    number = "7" * 9999 + "1"
    code, printed, errors = run(verb, name, text.replace("@", number))
    assert (code, f'"{number}"' in printed) == (0, True), errors


@pytest.mark.parametrize("number", ["1e999999999", "1e-999999999"])
def test_wild_exponents_are_refused(run, name, number):
    verb, text = FILES[name]
    code, _, errors = run(verb, name, text.replace("@", number))
    assert code == 2
    assert re.search(f"{name}, line .*exponent", errors)


def _npy(shape):
    stream = io.BytesIO()
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(stream, header)
    return stream.getvalue() + bytes(8)


def _npz(member):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("M.npy", member)
    return stream.getvalue()


N = 2_000_000_000
OVERSIZED = {
    "rows.ine": ("vertices", f"begin\n{N} 3 rational\n1 2 3\nend\n"),
    "deep.json": ("vertices", '{"A":' + "[" * 200_000 + "]" * 200_000 + "}"),
    "bomb.ine.gz": ("vertices", gzip.compress(b"1" * 2**20) * 200),
    "wide.csv": ("vertices", "1," * 20_000),
    "rows.mtx": ("lcp", MARKET + f"coordinate real general\n{N} {N} 1\n1 1 1\n"),
    "empty.mtx": ("lcp", MARKET + "coordinate real general\n99999999 100000000 1\n1 1 1\n"),
    "rows.npy": ("lcp", _npy((N, 2))),
    "rows.npz": ("lcp", _npz(_npy((N, 2)))),
    "rows.nfg": ("nash", f'NFG 1 R "" {{ "a" "b" }} {{ {N} {N} }} 1 1'),
    "rows.game": ("nash", f"{N} {N}\n1 1\n"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_declared_sizes_are_refused_under_a_cap(tmp_path):
    for name, (_, data) in OVERSIZED.items():
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    jobs = [[verb, str(tmp_path / name)] for name, (verb, _) in OVERSIZED.items()]
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32))\n"
        f"from extremal.cli import main; print([main(job) for job in {jobs!r}])"
    )
    outcome = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert json.loads(outcome.stdout) == [2] * len(jobs), outcome.stderr
    assert [name for name in OVERSIZED if name not in outcome.stderr] == []


def test_nothing_is_unpickled(run, tmp_path):
    class Witness:
        def __reduce__(self):
            return (tmp_path / "unpickled").touch, ()

    stream = io.BytesIO()
    np.save(stream, np.array([Witness()]))
    for data in (stream.getvalue(), _npz(stream.getvalue()), pickle.dumps(Witness())):
        assert run("lcp", "objects.npz", data)[0] == 2
    assert not (tmp_path / "unpickled").exists()


def test_q_may_come_first_in_a_table(run):
    first, last = "q,z1,z2\n-5,2,1\n-6,0,2\n", "2,1,-5\n0,2,-6\n"
    assert run("lcp", "a.csv", first) == run("lcp", "a.csv", last)


def test_names_reach_csv_and_json_but_are_no_formulas(run, tmp_path):
    text = "=1+1;@ü\n0,5;1\n"
    assert json.loads(run("vertices", "a.csv", text)[1])["names"] == ["=1+1", "@ü"]
    assert main(["vertices", str(tmp_path / "a.csv"), "-o", str(tmp_path / "b.csv")]) == 0
    assert (tmp_path / "b.csv").read_text(encoding="utf-8") == "'=1+1,'@ü\n1/2,1\n"
