"""Every format gives the same problem, and a faulty file gives a message."""

import gzip
from fractions import Fraction

import numpy as np
import pytest
from scipy import io, sparse

from extremal import InputError
from extremal.formats.lcp import read_lcp

M, Q = np.array([[2, -0.5], [-0.5, 3]]), np.array([-1, 0.25])
BOTH = np.column_stack([M, Q])
COORDINATES = "%%MatrixMarket matrix coordinate real general\n"

WRITERS = {
    "a.json": lambda path: path.write_text('{"M": [[2, -0.5], ["-1/2", 3]], "q": [-1, 0.25]}'),
    "a.csv": lambda path: path.write_text("z1;z2;q\n2;-0,5;-1\n-0,5;3;0,25\n"),
    "dense.mtx": lambda path: io.mmwrite(path, BOTH),
    "sparse.mtx": lambda path: io.mmwrite(path, sparse.coo_matrix(BOTH), comment="a test"),
    "named.npz": lambda path: np.savez_compressed(path, M=M, q=Q),
    "unnamed.npz": lambda path: np.savez(path, M, Q),
    "sparse.npz": lambda path: sparse.save_npz(path, sparse.csc_array(BOTH)),
    "a.npy": lambda path: np.save(path, BOTH),
    "dense.mat": lambda path: io.savemat(path, {"M": M, "q": Q}, do_compression=True),
    "sparse.mat": lambda path: io.savemat(path, {"M": sparse.csc_matrix(M), "q": Q[:, None]}),
    "old.mat": lambda path: io.savemat(path, {"M": M, "q": Q}, format="4"),
}


def assert_is_the_problem(problem):
    matrix = problem.M.toarray() if sparse.issparse(problem.M) else np.asarray(problem.M)
    assert matrix.tolist() == M.tolist() and list(problem.q) == Q.tolist()


@pytest.mark.parametrize("name", WRITERS)
def test_formats(name, tmp_path):
    WRITERS[name](path := tmp_path / name)
    problem = read_lcp(path)
    assert_is_the_problem(problem)
    assert sparse.issparse(problem.M) == name.startswith("sparse")
    (packed := tmp_path / f"{name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert_is_the_problem(read_lcp(packed))


@pytest.mark.parametrize("name", [name for name in WRITERS if name[-3:] not in ("son", "csv")])
def test_a_file_cut_short_is_refused(name, tmp_path):
    WRITERS[name](path := tmp_path / name)
    path.write_bytes(path.read_bytes()[:-12])
    with pytest.raises(InputError, match=name):
        read_lcp(path)


@pytest.mark.parametrize("matrix", [M, sparse.coo_matrix(M)])
def test_a_symmetric_matrix_with_q_in_its_own_file(matrix, tmp_path):
    io.mmwrite(tmp_path / "M.mtx", matrix, symmetry="symmetric")
    io.mmwrite(tmp_path / "q.mtx", Q[:, None])
    np.savetxt(tmp_path / "q.txt", Q)
    for name in ("q.mtx", "q.txt"):
        assert_is_the_problem(read_lcp(tmp_path / "M.mtx", tmp_path / name))
    with pytest.raises(InputError, match="give q with --q"):
        read_lcp(tmp_path / "M.mtx")


def test_a_damaged_matlab_file_is_read_or_refused(tmp_path):
    WRITERS["sparse.mat"](path := tmp_path / "a.mat")
    data, refused = path.read_bytes(), 0
    for place in range(128, len(data), 4):
        for value in (0, 14, 200):
            path.write_bytes(data[:place] + bytes([value]) + data[place + 1 :])
            try:
                assert (read_lcp(path).M @ np.ones((2, 2))).shape == (2, 2)
            except InputError:
                refused += 1
    assert refused > 50


def test_other_matlab_variables_are_ignored(tmp_path):
    io.savemat(path := tmp_path / "a.mat", {"note": "a test", "M": M, "s": {"x": 1}, "q": Q})
    with pytest.warns(UserWarning, match="is ignored"):
        assert_is_the_problem(read_lcp(path))


def test_whole_numbers_stay_exact(tmp_path):
    (path := tmp_path / "a.mtx").write_text(
        f"%%MatrixMarket matrix array integer skew-symmetric\n2 2\n{10**30 + 1}\n"
    )
    (tmp_path / "q.json").write_text('[1, "1/3"]')
    problem = read_lcp(path, tmp_path / "q.json")
    assert problem.M == [[0, -(10**30) - 1], [10**30 + 1, 0]] and problem.q == (1, Fraction(1, 3))


def test_pickled_objects_are_never_loaded(tmp_path):
    class Marker:
        def __reduce__(self):
            return (tmp_path / "loaded").touch, ()

    np.savez(tmp_path / "a.npz", M=np.array([Marker()]), q=Q)
    np.save(tmp_path / "a.npy", np.array([Marker()]))
    for name in ("a.npz", "a.npy"):
        with pytest.raises(InputError, match="pickled objects"):
            read_lcp(tmp_path / name)
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"M": [[1, 2]], "q": [1]}', "must be square"),
        ('{"M": [[1]], "q": [1, 2]}', "q has 2 entries"),
        ('{"M": [[1]]}', "'q' is missing"),
        ('{"A": [[1, 1]], "b": [1], "pairs": [[1, 2]]}', r"pairs\[0\].*from 0 to 1"),
        ("q,z2,z1\n1,2,3\n4,5,6\n", "must be the last"),
        ("1,2,3\n", "one column more than rows"),
        (COORDINATES + "1 2 2\n1 1 1\n", "2 entries are announced, but 1 follow"),
        (COORDINATES + "1 2 1\n% note\n1 1 1,5\n", "line 4: '1,5'"),
        (COORDINATES + "1 2 1\n1 1 nan\n", "line 3"),
        (COORDINATES + "1 2 1\n0 1 1\n", r"entry 1 is at no place"),
        (COORDINATES + "99999999999 2 0\n", "at most"),
        (COORDINATES.replace("real", "complex") + "1 2 0\n", "not 'complex'"),
        (COORDINATES.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n", "not twice"),
    ],
)
def test_faults_are_named(text, message, tmp_path):
    (path := tmp_path / "problem").write_text(text)
    with pytest.raises(InputError, match=message):
        read_lcp(path)
