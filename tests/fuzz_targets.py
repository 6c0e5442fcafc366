"""Each of our own parsers as a function of bytes, with valid inputs for a fuzzer to start from.

A target may return or raise `InputError`. Anything else is a fault.
"""

import io
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.io import savemat

from extremal.errors import InputError
from extremal.exact.text import parse_number
from extremal.formats import mps
from extremal.formats.classes import read_square_matrix
from extremal.formats.description import read_description
from extremal.formats.game import read_game
from extremal.formats.lcp import read_lcp
from extremal.formats.lp import read_lp
from extremal.formats.model_text import ModelText
from extremal.formats.qp import read_qp
from extremal.formats.text import read_text

EXAMPLES = Path(__file__).parents[1] / "examples"
STORED = Path(__file__).parent / "verify" / "version1"


def _example(name):
    return (EXAMPLES / name).read_bytes()


def _saved(save, **options):
    stream = io.BytesIO()
    save(stream, **options)
    return stream.getvalue()


def _number(path):
    parse_number(read_text(path))


def _model_text(path):
    """What we do with an MPS or LP file ourselves. highspy reads the rest."""
    text = read_text(path)
    mps.model_kind("input", text)
    for kind in ("mps", "lp"):
        with suppress(InputError):
            ModelText(text, kind)


_VARIABLES = {"M": sparse.csc_matrix([[2.0, -1], [0, 1]]), "q": np.array([-1, 1], np.int8)}
_MARKET = b"%%MatrixMarket matrix "

#: By name: the file's extension, its readers, and valid inputs.
TARGETS = {
    "number": (".txt", [_number], [b"-1/3", b"+2.5e-9", "−１".encode("utf-16")]),
    "cdd": (
        ".ine",
        [read_lp],
        [
            _example("lottery.ine"),
            b"V-representation\nbegin\n***** 3 real\n1 .5 1/3\n0 1 0\nend\nmaximize 0 1 2\n",
            b"title\nbegin 1 2 integer 1 1 end\nlinearity 1 1\nproject 1 1\nredund 0 0\n",
        ],
    ),
    "table": (
        ".csv",
        [read_description, read_lcp],
        [
            _example("workshop.csv"),
            b'sep=;\nTitle\n\n;x;y\n0;"1.234,5";2\n1;-3;0,5\n',
            b"# type x y\nvertex 1 2\nray\t0\t1\n",
            b"2,1,-5\n1,2,-6\n",
        ],
    ),
    "json": (
        ".json",
        [read_description, read_lp, read_qp, read_lcp, read_square_matrix, read_game],
        [path.read_bytes() for path in sorted(STORED.iterdir()) if path.stat().st_size < 300],
    ),
    "nfg": (
        ".nfg",
        [read_game],
        [
            _example("battle_of_the_sexes.nfg"),
            b'NFG 1 R "" { "a" "b" } { 2 1 } "" { { "x" 1, 2 } { "y" 1/2 3 } } 1 2',
        ],
    ),
    "lrsnash": (".txt", [read_game], [b"* game\n2 1\n1 1/2 # A\n0.5 3\nend"]),
    "matrix-market": (
        ".mtx",
        [read_lcp],
        [
            _MARKET + b"coordinate real general\n% c\n2 3 2\n1 1 2.5\n2 3 -1e3\n",
            _MARKET + b"coordinate integer skew-symmetric\n2 2 1\n2 1 4\n",
            _MARKET + b"array integer general\n1 2\n1\n-2\n",
            _MARKET + b"array real symmetric\n2 2\n1\n.5\n3\n",
        ],
    ),
    "matlab": (
        ".mat",
        [read_lcp],
        [_saved(savemat, mdict=_VARIABLES, do_compression=flag) for flag in (False, True)],
    ),
    "model-text": (
        ".txt",
        [_model_text],
        [_example("furniture.lp"), b"ROWS\n L a\nCOLUMNS\n x a 1e3\nRANGES\n r a 2.5\nENDATA\n"],
    ),
}


def feed(target, data):
    ending, readers, _ = TARGETS[target]
    with tempfile.NamedTemporaryFile(suffix=ending) as file:
        file.write(data)
        file.flush()
        for read in readers:
            with suppress(InputError), warnings.catch_warnings(action="ignore"):
                read(file.name)
