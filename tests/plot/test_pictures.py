"""What is drawn is compared with the exact sets, through the artists or the pixels."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

import extremal as ex
from extremal import plot
from extremal.cli import main

Figure = pytest.importorskip("matplotlib.figure").Figure
Canvas = pytest.importorskip("matplotlib.backends.backend_agg").FigureCanvasAgg
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
H, V = ex.Polyhedron.from_inequalities, ex.Polyhedron.from_generators


def axes(dimension=2):
    return Figure(figsize=(4, 4)).add_subplot(projection="3d" if dimension == 3 else None)


def texts(ax):
    return [text.get_text() for text in ax.texts if text.get_text()]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


PLANE_SETS = {
    "polygon": V([[0, 0], [4, 0], [6, 2], [1, 4]]),
    "two rays": H([[-1, 0], [0, -1], [-1, -2], [-3, -1]], [0, 0, -4, -5]),
    "half-plane": H([[1, 1]], [1]),
    "strip": H([[1, -1], [-1, 1]], [1, 1]),
    "half-strip": V([[0, 0], [0, 1]], [[1, 0]]),
    "nearly straight angle": V([[1, 1]], [[10**6, 10**6 + 1], [-(10**6) - 1, -(10**6)]]),
    "plane": H([[0, 0]], [1]),
}


@pytest.mark.parametrize("P", PLANE_SETS.values(), ids=PLANE_SETS)
def test_a_pixel_is_coloured_just_if_its_point_is_in_the_set(P):
    ax = plot.polyhedron(P, ax=axes())
    canvas = Canvas(ax.figure)
    canvas.draw()
    image, (A, b) = np.asarray(canvas.buffer_rgba())[::-1], P.facets.normalized()
    pixels = ax.transAxes.transform(np.random.default_rng(1).uniform(0.03, 0.97, (400, 2)))
    points = ax.transData.inverted().transform(pixels)
    excess = (points @ A.T - b).max(axis=1, initial=-np.inf)
    is_clear = np.abs(excess) > 0.04 * max(ax.viewLim.size)
    is_coloured = image[pixels[:, 1].astype(int), pixels[:, 0].astype(int), 0] < 250
    assert (excess[is_clear] < 0).sum() > 20
    assert np.array_equal(is_coloured[is_clear], excess[is_clear] < 0)


def test_each_unbounded_edge_has_an_arrow_along_its_ray():
    ax = plot.polyhedron(PLANE_SETS["two rays"], ax=axes())
    arrows = {(*note.xyann, *np.sign(np.subtract(note.xy, note.xyann))) for note in ax.texts}
    assert arrows == {(4, 0, 1, 0), (0, 5, 0, 1)}


@pytest.mark.parametrize(
    ("P", "sides"),
    [
        (ex.read(EXAMPLES / "truncated_octahedron.ine"), [4] * 6 + [6] * 8),
        (V(np.eye(3), np.eye(3)), [3, 4, 4, 4]),
        (V([[0, 0, 0], [1, 0, 0], [0, 1, 0]], lines=[[0, 0, 1]]), [4, 4, 4]),
        (V(np.eye(3)), [3]),
        (V([[0, 0, 0], [1, 2, 3]]), []),
        (V([[1, 2, 3]]), []),
    ],
)
def test_the_faces_of_a_solid(P, sides):
    ax = plot.polyhedron(P, ax=axes(3))
    Canvas(ax.figure).draw()
    faces = [c for c in ax.collections if type(c).__name__ == "Poly3DCollection"]
    paths = [path for collection in faces for path in collection.get_paths()]
    assert sorted(len(np.unique(path.vertices, axis=0)) for path in paths) == sides
    low, high = np.reshape(ax.get_w_lims(), (3, 2)).T
    assert ((low < np.asarray(P.vertices)) & (np.asarray(P.vertices) < high)).all()


def test_a_second_set_widens_the_view():
    ax = plot.polyhedron(V([[0, 0], [1, 0], [0, 1]]), ax=axes())
    plot.polyhedron(V([[5, 5], [6, 5], [5, 6]]), ax=ax, color="red")
    assert ax.viewLim.contains(0, 0) and ax.viewLim.contains(6, 6)


def test_the_empty_set_says_so():
    assert "empty" in plot.polyhedron(H([[1, 0], [-1, 0]], [0, -1]), ax=axes()).get_title()


def test_a_decomposition_shows_its_weights_and_its_arrows_end_at_the_point():
    triangle = V([[0, 0], [6, 0], [0, 6]])
    ax = plot.decomposition(triangle, triangle.decompose([1, 2]), ax=axes())
    places = {note.get_text(): tuple(note.xy) for note in ax.texts}
    assert places == {"1/2": (0, 0), "1/6": (6, 0), "1/3": (0, 6), "(1, 2)": (1, 2)}
    P = PLANE_SETS["two rays"]
    ax = plot.decomposition(P, P.decompose([50, 40]), ax=axes())
    assert np.allclose(ax.texts[-2].xy, (50, 40)) and ax.viewLim.contains(50, 40)


def test_a_sector_covers_q_just_if_its_basis_solves_the_problem():
    generator = np.random.default_rng(2)
    for _ in range(6):
        M, q = generator.normal(size=(2, 2)), generator.normal(size=2)
        ax = plot.complementary_cones(M, q, ax=axes())
        columns = np.hstack([np.eye(2), -M])
        bases = ([0, 1], [0, 3], [2, 1], [2, 3])
        solves = [bool((np.linalg.solve(columns[:, basis], q) >= 0).all()) for basis in bases]
        assert [patch.get_path().contains_point(q) for patch in ax.patches] == solves
        assert ["holds" in text for text in legend(ax)] == solves
        assert ax.get_title().startswith(str(sum(solves) or "No"))


def test_collapsed_cones():
    ax = plot.complementary_cones([[1, -1], [-1, 1]], [1, -1], ax=axes())
    assert (len(ax.patches), len(ax.lines), ax.get_title()) == (3, 1, "Infinitely many solutions")
    ax = plot.complementary_cones([[0, 0], [0, 0]], [0, 0], ax=axes())
    assert all("holds" in text for text in legend(ax))


def test_a_path_passes_through_solutions():
    M, q, p = np.array([[2, -3], [-3, 4]]), np.array([1, 1]), np.array([-2, 2])
    ax = plot.parametric_path(ex.parametric_lcp(M, q, p), ax=axes(), names=["_a", "b"])
    for alpha in np.linspace(0, 2.5, 11):
        z = np.array([np.interp(alpha, *line.get_data()) for line in ax.lines])
        assert np.allclose(np.minimum(z, M @ z + q + alpha * p), 0)
    assert legend(ax) == ["_a", "b", "no solution"]
    assert "No" in plot.parametric_path(ex.parametric_lcp([[-1]], [-1], [0]), ax=axes()).get_title()


def test_a_segment_of_equilibria_in_the_square():
    ax = plot.equilibria(ex.nash_equilibria([[-3, 3], [-3, 5]], [[2, 7], [4, 2]]), ax=axes())
    (segment,) = ax.patches
    assert np.allclose(np.unique(segment.get_xy(), axis=0), [[0, 1], [2 / 7, 1]])


def test_components_have_their_own_colours_in_both_polygons():
    found = ex.nash_equilibria([[3, 3], [2, 5], [0, 6]], [[3, 3], [2, 6], [3, 1]])
    ax = plot.equilibria(found, ax=axes())
    for dots in ax.collections:
        first, second, third = map(tuple, dots.get_facecolors())
        assert first == second != third
    assert len(ax.collections) == 2 and {"1,2", "1", "2", "3"} <= set(texts(ax))


def test_labels_are_never_formulas_or_markup():
    names = [r"$\nonsense{$", "<script>\x07"]
    ax = plot.polyhedron(PLANE_SETS["polygon"], ax=axes(), names=names)
    ax.figure.savefig(picture := io.StringIO(), format="svg")
    assert "<script>" not in picture.getvalue() and "nonsense" in picture.getvalue()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plot.polyhedron(V(np.eye(4))), "project it first"),
        (lambda: plot.polyhedron([[0, 0]]), "must be of type Polyhedron"),
        (lambda: plot.polyhedron(V(np.eye(3)), ax=axes()), "with projection='3d'"),
        (lambda: plot.polyhedron(V(np.eye(2)), ax=Figure()), "must be Matplotlib axes"),
        (lambda: plot.polyhedron(V(np.eye(2)), names="xy"), "a list of 2 names"),
        (lambda: plot.polyhedron(V([[10**400, 0]])), "too large"),
        (lambda: plot.complementary_cones(np.eye(3), [1, 1, 1]), "only for 2 x 2"),
        (lambda: plot.equilibria(ex.nash_equilibria([range(9)], [range(9)])), "room for 8"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(ex.InputError, match=cause):
        call()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lcp.json").write_text(json.dumps({"M": [[2, -1], [-1, 2]], "q": [1, -3]}))
    Path("game.json").write_text(json.dumps({"A": [[1, 0, 2]], "B": [[1, 1, 0]]}))
    return tmp_path


@pytest.mark.parametrize(
    ("words", "drawn"),
    [
        ([EXAMPLES / "workshop.csv", "--point", "1,2"], "the decomposition"),
        ([EXAMPLES / "lottery.ine", "--project", "1,2,4", "--view", "10", "-20"], "its shadow"),
        ([EXAMPLES / "dodecahedron.csv", "--tolerance", "1e-5"], "the polyhedron, within 1e-05"),
        (["game.json"], "its equilibria"),
        (["lcp.json"], "its complementary cones"),
        (["lcp.json", "--direction", "-1,1"], "its parametric path"),
    ],
)
def test_the_command_draws(folder, capsys, words, drawn):
    assert main(["plot", *map(str, words), "-o", "out.PNG"]) == 0
    assert f"drew {drawn}" in capsys.readouterr().err
    assert Path("out.PNG").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["lcp.json"], "name the picture"),
        (["lcp.json", "-o", "out.txt"], "name the picture"),
        (["lcp.json", "--point", "1,1", "-o", "out.png"], "only to a polyhedron"),
        ([EXAMPLES / "lottery.ine", "-o", "out.png"], "choose them with --project"),
        ([EXAMPLES / "workshop.csv", "--point", "99,99", "-o", "out.png"], "outside"),
    ],
)
def test_the_command_refuses(folder, capsys, words, cause):
    assert main(["plot", *map(str, words)]) == 2
    assert cause in capsys.readouterr().err and not list(folder.glob("out*"))
