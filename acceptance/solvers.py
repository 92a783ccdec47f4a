"""Runs the `icsp` command, or a peer, and reads its answer."""

import functools
import json
import math
import operator
import os
import re
import subprocess
import tempfile
import time
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Bounds = list[tuple[float, float]]
Entry = dict[str, Any]
HERE = Path(__file__).resolve().parent
# Other people's models. A relative path starts at the repository's root.
MODELS = HERE.parent / os.environ.get("ICSP_DATA", "../shared") / "models"
GRACE_SECONDS = 20  # beyond the solver's own time limit, for reading and printing


@dataclass
class Answer:
    status: str  # complete, stopped, refused or failed
    seconds: float = 0.0
    boxes: list[tuple[str, Bounds]] = field(default_factory=list)
    optimum: tuple[float, float] | None = None
    message: str = ""
    reply: Entry = field(default_factory=dict)  # the whole of icsp's JSON

    def of_kind(self, kind: str) -> list[Bounds]:
        return [bounds for its_kind, bounds in self.boxes if its_kind == kind]


def read_entries(path: Path) -> list[Entry]:
    if not path.is_file():
        raise SystemExit(f"there is no {path}: docs/testing.md says where the models come from")
    if path.suffix == ".toml":
        return tomllib.loads(path.read_text())["case"]
    return [json.loads(line) for line in path.read_text().splitlines()]


def write_case(case: Entry, folder: Path) -> Path:
    """Writes a case's model, and the files that it reads. Returns the model's path."""
    model = folder / ("case" + case.get("suffix", ".icsp"))
    model.write_text(case["model"])
    for name, text in case.get("files", {}).items():
        (folder / name).write_text(text, newline="")
    return model


def condition(part: Any, names: list[str]) -> str:
    """One part of a case of pavings.toml or logic.toml. Its data go to `names`, as constant arrays."""
    if isinstance(part, list):
        return f"{part[0]} in [{part[1]}, {part[2]}]"
    members = [condition(it, names) for it in part["of"]]
    for word in ("forall", "exists"):
        if word in part:
            ranges = ", ".join(f"{name} in [{lo}, {hi}]" for name, (lo, hi) in part[word].items())
            return f"{word} {ranges} {{ {'; '.join(members)}; }}"
    if "over" not in part:
        return " || ".join(members)
    member = " && ".join(members)
    for name, values in part["over"].items():
        names.append(f"const {name} = {values};\n")
        member = re.sub(rf"\b{name}\b", f"{name}[i]", member)
    return f"at_least({part['at_least']}, i in 0..{len(values)}, {member})"


def paving_model(case: Entry) -> str:
    """Such a case in the modelling language."""
    names = [f"var {name} in [{lo}, {hi}];\n" for name, (lo, hi) in case["box"].items()]
    constraints = "".join(f"{condition(part, names)};\n" for part in case["constraints"])
    return "".join(names) + constraints


def volume(boxes: list[Bounds]) -> float:
    return math.fsum(math.prod(hi - lo for lo, hi in box) for box in boxes)


def agrees(ours: tuple[float, float] | None, reference: list[float], share: float = 1e-5) -> bool:
    """With some slack: the reference comes from a solver that rounds a model's decimals."""
    slack = share * max(1, abs(reference[1]))
    return ours is not None and ours[1] >= reference[0] - slack and ours[0] <= reference[1] + slack


def _run(command: list[str], timeout: float) -> tuple[int, str, str]:
    try:
        limit = timeout + GRACE_SECONDS
        done = subprocess.run(command, check=False, capture_output=True, errors="replace", timeout=limit)
    except subprocess.TimeoutExpired:
        return -1, "", "it ran far past its time limit"
    except OSError as error:
        raise SystemExit(f"cannot run {command[0]}: {error.strerror}") from error
    return done.returncode, done.stdout, done.stderr


def icsp(binary: str, job: str, model: Path, tol: float, timeout: float, *more: str) -> Answer:
    command = [binary, job, str(model), "--json", "--tol", str(tol), "--timeout", str(timeout)]
    code, out, err = _run([*command, *more], timeout)
    if code == 2:
        return Answer("refused", message=err.strip())
    if code not in (0, 3) and (job, code) != ("check", 1):
        return Answer("failed", message=f"exit status {code}: {err.strip()[-200:]}")
    try:
        reply = json.loads(out)
        boxes = [
            (box["kind"], [(float(lo), float(hi)) for lo, hi in box["bounds"]])
            for box in reply["boxes"]
        ]
        ends = reply.get("optimum")
        optimum = (float(ends[0]), float(ends[1])) if ends else None
        return Answer(reply["status"], float(reply["seconds"]), boxes, optimum, reply=reply)
    except (ValueError, KeyError, TypeError) as error:
        return Answer("failed", message=f"its JSON is not as documented: {error!r}")


def _ibex(command: list[str], model: Path, timeout: float) -> tuple[str, Answer]:
    with tempfile.TemporaryDirectory() as scratch:
        code, out, err = _run(
            [*command, "-t", str(timeout), "-o", f"{scratch}/out.cov", str(model)], timeout
        )
    seconds = re.search(r"cpu time used:\s*([-+.e\d]+)s", out)
    if code != 0 or not seconds:
        return out, Answer("failed", message=(err or out).strip()[-200:])
    finished = re.search(r"successful!|infeasible problem|done! but some boxes", out)
    return out, Answer("complete" if finished else "stopped", float(seconds[1]))


def _intervals(text: str) -> Bounds:
    pairs = re.findall(r"[\[<]([^\[\]<>,]+),([^\[\]<>,]+)[\]>]", text)
    return [(float(lo), float(hi)) for lo, hi in pairs]


def ibexsolve(binary: str, model: Path, tol: float, timeout: float) -> Answer:
    """Only proved boxes come with bounds; the others are counted."""
    out, answer = _ibex([binary, "-s", "-e", str(tol)], model, timeout)
    answer.boxes = [("proved", _intervals(box)) for box in re.findall(r"solution n\S+ = (.*)", out)]
    for count in re.findall(r"number of (?:boundary|unknown) boxes:\s*(\d+)", out):
        answer.boxes += [("undecided", [])] * int(count)
    return answer


def ibexopt(binary: str, model: Path, tol: float, timeout: float) -> Answer:
    out, answer = _ibex([binary, "-r", str(tol), "-a", str(tol)], model, timeout)
    if enclosure := re.search(r"f\* in\s*(\[.*\])", out):
        answer.optimum = _intervals(enclosure[1])[0]
    return answer


def scip(model: Path, tol: float, timeout: float) -> Answer:
    """SCIP on one thread. It computes in plain floats, so its optimum is no proof."""
    import pyscipopt  # only this race needs it

    peer = pyscipopt.Model()
    peer.hideOutput()
    peer.readProblem(str(model))
    peer.setParams({"limits/time": timeout, "limits/gap": tol, "limits/absgap": tol, "lp/threads": 1})
    start = time.perf_counter()
    peer.optimize()
    seconds = time.perf_counter() - start
    if peer.getStatus() not in ("optimal", "gaplimit"):
        return Answer("stopped", seconds)
    return Answer("complete", seconds, optimum=(peer.getPrimalbound(), peer.getPrimalbound()))


def codac(case: Entry) -> tuple[float, float, float]:
    """Paves a case of pavings.toml: seconds, inner volume and undecided volume."""
    import codac as peer  # only this race needs it

    def every(parts: list[Any], names: list[str], data: dict[str, float]) -> Any:
        return functools.reduce(operator.and_, (separate(part, names, data) for part in parts))

    def separate(part: Any, names: list[str], data: dict[str, float]) -> Any:
        if isinstance(part, list):
            unknowns = peer.VectorVar(len(names))
            scope = {name: getattr(peer, name) for name in ("sqrt", "exp", "sin", "cos")} | data
            scope |= {name: unknowns[index] for index, name in enumerate(names)}
            function = peer.AnalyticFunction([unknowns], eval(part[0], scope))
            return peer.SepInverse(function, peer.Interval(*part[1:]))
        if bound := part.get("forall") or part.get("exists"):
            turn = peer.SepNot if "forall" in part else lambda it: it
            body, ranges = every(part["of"], [*names, *bound], data), peer.IntervalVector(list(bound.values()))
            return turn(peer.SepProj(turn(body), list(range(len(names))), ranges, case["tol"]))
        if "over" not in part:
            return functools.reduce(operator.or_, (separate(it, names, data) for it in part["of"]))
        rows = [dict(zip(part["over"], row)) for row in zip(*part["over"].values())]
        members = [every(part["of"], names, row) for row in rows]
        if part["at_least"] == 1:
            return functools.reduce(operator.or_, members)
        return peer.SepQInter(len(members) - part["at_least"], *members)

    separator = every(case["constraints"], list(case["box"]), {})
    start = time.perf_counter()
    paving = peer.pave(peer.IntervalVector(list(case["box"].values())), separator, case["tol"])
    seconds = time.perf_counter() - start
    inner, undecided = (
        math.fsum(box.volume() for box in paving.boxes(part))
        for part in (peer.PavingInOut.inner, peer.PavingInOut.bound)
    )
    return seconds, inner, undecided
