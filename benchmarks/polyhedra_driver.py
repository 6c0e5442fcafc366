"""Run a peer that is a Python library: `polyhedra_driver.py ppl|howzat < rows.json`.

It prints the whole answer in the cdd/lrs format. It needs only the peer, so that it also runs
under the system's Python, where Debian installs PPL's bindings.
"""

import json
import sys


def with_ppl(is_generators, rows, linear):
    """The linear rows and the others. Each row stands for a ray or a facet of a cone."""
    import ppl

    width = len((rows + linear)[0])
    if is_generators:
        system = ppl.Generator_System(ppl.point(ppl.Linear_Expression([0] * width, 0)))
        for make, block in ((ppl.line, linear), (ppl.ray, rows)):
            for row in filter(any, block):
                system.insert(make(ppl.Linear_Expression(row, 0)))
        found = [(c.is_equality(), c) for c in ppl.C_Polyhedron(system).minimized_constraints()]
    else:
        system = ppl.Constraint_System()
        for row in linear:
            system.insert(ppl.Linear_Expression(row, 0) == 0)
        for row in rows:
            system.insert(ppl.Linear_Expression(row, 0) >= 0)
        generators = ppl.C_Polyhedron(system).minimized_generators()
        found = [(g.is_line(), g) for g in generators if not g.is_point()]
    return [[x.coefficients() for flag, x in found if flag == wanted] for wanted in (True, False)]


def with_howzat(is_generators, rows, linear):
    """howzat takes no equations or lines, and marks none in its answer."""
    import howzat
    import numpy as np

    rows = rows + linear + [[-x for x in row] for row in linear]
    fits = all(abs(x) < 2**63 for row in rows for x in row)
    matrix = np.array(rows, dtype=np.int64 if fits else object)
    kinds = howzat.Representation
    kind = kinds.HomogeneousGenerators if is_generators else kinds.Inequality
    result = howzat.solve_exact(matrix, repr=kind)
    return [], result.inequalities if is_generators else result.generators


def main():
    sys.set_int_max_str_digits(0)
    peer = {"ppl": with_ppl, "howzat": with_howzat}[sys.argv[1]]
    linear, rows = peer(**json.load(sys.stdin))
    print("linearity", len(linear), *range(1, len(linear) + 1))
    print("begin")
    sys.stdout.writelines(" ".join(map(str, row)) + "\n" for row in linear + rows)
    print("end")


if __name__ == "__main__":
    main()
