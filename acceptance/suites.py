"""Every case and shared model, as arguments of the `icsp` command."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from solvers import HERE, MODELS, paving_model, read_entries, write_case

CASES = ("cases", "everyday", "claims", "language", "hard")
SUITES = (*CASES, "pavings", "roots", "optima", "nist")


def calls(suite: str, scratch: Path) -> Iterator[tuple[str, list[str]]]:
    """Each entry's name, and the command's arguments for it: the job, the file, and then its flags."""
    if suite in CASES:
        for case in read_entries(HERE / f"{suite}.toml"):
            limits = ["--tol", str(case["tol"])] if "tol" in case else []
            limits += [] if case["job"] == "check" else ["--max-steps", "30000000"]
            yield case["name"], [case["job"], str(write_case(case, own(scratch))), *limits, *case.get("flags", [])]
    elif suite == "pavings":
        for case in read_entries(HERE / "pavings.toml"):
            model = write_case({"model": paving_model(case)}, own(scratch))
            yield case["name"], ["pave", str(model), "--tol", str(case["tol"])]
    else:
        job = {
            "roots": ["solve"],
            "optima": ["optimize", "--equality-slack", "1e-8"],
            "nist": ["optimize", "--max-steps", "100000000"],
        }[suite]
        for entry in read_entries(MODELS / f"{suite}.jsonl"):
            yield entry["name"], [job[0], str(MODELS / entry["name"]), *job[1:]]


def own(scratch: Path) -> Path:
    """A new folder, so that no case's file replaces another's."""
    return Path(tempfile.mkdtemp(dir=scratch))
