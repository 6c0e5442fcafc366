"""The files of `extremal classify`: a square matrix in, and verdicts out as JSON."""

from typing import Any

from extremal.errors import InputError
from extremal.formats.json_io import select_keys
from extremal.formats.lcp import _matrix, _read_entries
from extremal.formats.text import FilePath, naming
from extremal.lcp.classes.report import Findings, consequences
from extremal.lcp.classes.verdict import Verdict


def read_square_matrix(path: FilePath) -> tuple[Any, Any]:
    """M, and d or None. The file holds M alone or an LCP, in any format that `read_lcp` takes."""
    entries = _read_entries(path)
    with naming(path):
        if isinstance(entries, dict) and len(entries) == 1:
            entries = next(iter(entries.values()))
        if isinstance(entries, dict):
            named = select_keys(entries, ["M"], ["q", "d", "covering"])
            M, d = _matrix(named["M"], "M"), named.get("d", named.get("covering"))
        else:
            M, d = _matrix(entries, "M"), None
            if M.shape[1] == M.shape[0] + 1:
                M = M[:, : M.shape[0]]
        if M.shape[0] != M.shape[1]:
            raise InputError(f"M is {M.shape[0]} x {M.shape[1]}, but must be square, or [M | q]")
        return M, d


def verdict_fields(verdict: Verdict) -> dict[str, object]:
    return {name: getattr(verdict, name) for name in ("holds", "witness", "via", "reason")}


def matrix_fields(findings: Findings, d: Any) -> dict[str, object]:
    fields: dict[str, object] = {
        "order": findings.order,
        "d": d,
        "consequences": consequences(findings.verdicts),
        "classes": {key: verdict_fields(verdict) for key, verdict in findings.classes.items()},
    }
    if findings.has_structure:
        fields["blocks"] = findings.blocks and vars(findings.blocks)
        fields["null_rays"] = findings.null_rays
        fields["interior_ray"] = verdict_fields(findings.verdicts["interior_ray"])
    return fields
