"""Run PackingSolver on one job, and print its answer in the shape of binpack's JSON plan.

usage: driver.py JOB.json SECONDS

`run.timings.total` covers building the instance and solving it, and leaves out Python's start-up.
A partial plan is printed as it is, with the status `incomplete`.
"""

import json
import math
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any, TypedDict

import packingsolver
from packingsolver import onedimensional


class Stock(TypedDict):
    length: int
    cost: int
    quantity: int | None


class Job(TypedDict):
    stocks: list[Stock]
    has_costs: bool
    demand: dict[str, int]


def build_instance(job: Job) -> onedimensional.Instance:
    builder = onedimensional.InstanceBuilder()
    objectives = packingsolver.Objective
    builder.set_objective(
        objectives.VariableSizedBinPacking if job["has_costs"] else objectives.BinPacking
    )
    pieces = sum(job["demand"].values())
    for stock in job["stocks"]:
        builder.add_bin_type(
            stock["length"],
            cost=stock["cost"] if job["has_costs"] else None,
            copies=pieces if stock["quantity"] is None else stock["quantity"],
        )
    for size, count in job["demand"].items():
        builder.add_item_type(int(size), copies=count)
    return builder.build()


def list_patterns(job: Job, solution: onedimensional.Solution) -> list[dict[str, Any]]:
    sizes = [int(size) for size in job["demand"]]
    patterns = []
    for position in range(solution.number_of_different_bins()):
        packed = solution.bin(position)
        counts = Counter(sizes[item.item_type_id] for item in packed.items)
        patterns.append(
            {
                "count": packed.copies,
                "stock": job["stocks"][packed.bin_type_id]["length"],
                "items": [{"size": size, "count": count} for size, count in counts.items()],
            }
        )
    return patterns


def describe(job: Job, output: onedimensional.Output) -> dict[str, Any]:
    solution = output.solution
    value, bound = solution.number_of_bins(), output.bin_packing_bound
    plan = {"bins": value, "lower_bound": bound, "patterns": list_patterns(job, solution)}
    if job["has_costs"]:
        # Costs are whole, so a bound may be rounded up, short of its floating-point noise.
        value = round(solution.cost())
        bound = max(0, math.ceil(output.variable_sized_bin_packing_bound - 1e-6))
        plan |= {"cost": value, "cost_lower_bound": bound}
    status = "optimal" if value == bound else "feasible"
    return plan | {"status": status if solution.full() else "incomplete"}


def peak_memory_bytes() -> int | None:
    """The peak of the whole process, with the interpreter, where the system tells it."""
    status = Path("/proc/self/status")
    for line in status.read_text().splitlines() if status.exists() else []:
        if line.startswith("VmHWM:"):
            return int(line.split()[1]) * 1024
    return None


def main() -> None:
    job: Job = json.loads(Path(sys.argv[1]).read_text())
    parameters = onedimensional.OptimizeParameters()
    parameters.verbosity_level = 0
    parameters.time_limit = float(sys.argv[2])

    start = time.perf_counter()
    instance = build_instance(job)
    output = onedimensional.optimize(instance, parameters)
    seconds = time.perf_counter() - start

    run = {"timings": {"total": seconds}, "peak_memory_bytes": peak_memory_bytes()}
    print(json.dumps(describe(job, output) | {"run": run}))


if __name__ == "__main__":
    main()
