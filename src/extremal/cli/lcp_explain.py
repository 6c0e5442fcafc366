"""`extremal lcp FILE --explain`: what the theory says about one problem."""

import argparse

from extremal.cli.shared import Exit, emit, run_options, summarise, wants_json
from extremal.errors import InputError
from extremal.formats.classes import matrix_fields, verdict_fields
from extremal.formats.json_io import json_chunks
from extremal.formats.lcp import LCPFile
from extremal.formats.text import naming
from extremal.lcp.explain.explanation import Findings, explain_lcp


def run(args: argparse.Namespace, problem: LCPFile) -> Exit:
    with naming(args.file):
        if problem.pairs is not None or problem.has_bounds:
            raise InputError("--explain needs a standard LCP: M and q, with no pairs or bounds")
        explanation = explain_lcp(problem.M, problem.q, d=problem.covering, **run_options(args))
    findings = explanation._findings()
    if wants_json(args):
        fields = _fields(findings) | matrix_fields(findings.matrix, explanation.classes._d)
        emit(args, json_chunks("lcp-explain", fields))
    else:
        emit(args, [f"{line}\n" for line in findings.lines()])
    note = "; time ran out on some questions" * findings.ran_out_of_time
    summarise(args, problem.description, f"position of q: {findings.position or 'undecided'}{note}")
    return Exit.LIMIT if args.time_limit is not None and findings.ran_out_of_time else Exit.ANSWER


def _fields(findings: Findings) -> dict[str, object]:
    cones = [{"support": c.support, "is_singular": c.is_singular} for c in findings.cones or ()]
    return {
        "predictions": [vars(prediction) for prediction in findings.predictions],
        "position": findings.position,
        "nondegenerate": verdict_fields(findings.nondegenerate),
        "has_ray": verdict_fields(findings.has_ray),
        "cones": None if findings.cones is None else cones,
    }
