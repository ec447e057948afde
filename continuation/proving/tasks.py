"""One request for a proof as a job for a worker, and its result as an outcome."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from continuation.errors import SolveError
from continuation.jobs.workers import Job, JobFailure, Workers, run_jobs
from continuation.proving.curves import Gap
from continuation.proving.forecast import expected_memory
from continuation.proving.sheets import Sheet
from verification import NotProved
from verification.claims.claim import Range
from verification.reading.outcomes import Outcome, Proof, Refusal
from verification.theorems.arc_certificates import AnyCertificate

Progress = Callable[[float, str], None] | None

ALL_CORES = Workers()


@dataclass(frozen=True, eq=False)
class Task:
    """`call` is a function and its arguments. It returns certificates and gaps."""

    branch: str
    sheet: int
    kind: str
    l: Range
    call: tuple[Any, ...]
    memory: int

    @classmethod
    def on(cls, sheet: Sheet, kind: str, l: Range, *call: Any) -> "Task":
        nearest = abs(sheet.branch.parameter - float(l[0])).argmin()
        memory = expected_memory(sheet.branch.solutions[nearest], kind)
        return cls(sheet.branch.name, sheet.number, kind, l, call, memory)

    def refusal(self, reason: str, l: Range | None = None, expected: bool = False) -> Refusal:
        start, end = l or self.l
        return Refusal(self.branch, self.kind, (float(start), float(end)), reason, expected)


def run_tasks(
    tasks: Sequence[Task], workers: Workers, progress: Progress
) -> Iterator[tuple[Task, Outcome]]:
    """Outcomes as they come. Only a gap that the prover itself reports is marked as expected."""
    results = run_jobs([Job(_refusing, task.call, task.memory) for task in tasks], workers)
    for done, (index, result) in enumerate(results, start=1):
        task = tasks[index]
        for item in result if isinstance(result, list) else [result]:
            if isinstance(item, AnyCertificate):
                yield task, Proof(task.branch, item, task.sheet, checked=True)
            elif isinstance(item, Gap):
                yield task, task.refusal(item.reason, item.l, expected=True)
            else:
                yield task, task.refusal(item.reason if isinstance(item, JobFailure) else item)
        if progress:
            progress(done / len(tasks), f"{task.branch} at {float(task.l[0]):g}")


def _refusing(function: Callable[..., Any], *arguments: Any) -> Any:
    """In a worker: a refusal is an answer, not a failure of the job."""
    try:
        return function(*arguments)
    except (NotProved, SolveError) as refusal:
        return str(refusal)
