from hypothesis import given
from hypothesis import strategies as st

import extremal as ex
from extremal.polyhedra.cones import METHODS
from extremal.polyhedra.counting import count_generators, count_halfspaces
from extremal.run.control import Run

ROWS = st.lists(st.lists(st.integers(-1, 1), min_size=4, max_size=4), min_size=1, max_size=7)


@given(ROWS, st.sampled_from(METHODS))
def test_counts_equal_the_lengths_of_the_lists(rows, method):
    P = ex.Polyhedron.from_inequalities([row[1:] for row in rows], [row[0] for row in rows])
    lengths = len(P.vertices), len(P.rays), len(P.lines)
    assert count_generators(P._given, Run("count"), method) == lengths
    Q = ex.Polyhedron.from_generators(rows[::2], rays=rows[1::2])
    assert count_halfspaces(Q._given, Run("count"), method) == (len(Q.facets), len(Q.equations))
