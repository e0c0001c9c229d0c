"""How long explaining a planted conflict takes, against a normal run.

explaining.py MODEL.json [SCENARIO]    its priced shortfalls are taken out first; it must emit CO2
"""

import sys
from statistics import median

import wattshed
from wattshed.project.scenarios import Model, apply_scenario, merge_patch


def timed(model: Model) -> tuple[str, float]:
    results = [wattshed.solve(wattshed.Project(model)) for _ in range(3)]
    return results[0].status, median(result.seconds for result in results)


if __name__ == "__main__":
    model = apply_scenario(wattshed.load(sys.argv[1]).model, sys.argv[2] if len(sys.argv) > 2 else None)
    strict = {"commodities": {name: {"dummy_import": None, "dummy_export": None} for name in model["commodities"]}}
    emitted = {"variable": "vBalance", "where": {"comm": ["CO2"]}}
    conflicts = {
        "nothing planted": {},
        "emission cap": {
            "constraints": {"CAP": {"sense": "<=", "rhs": 10, "for_each": {"year": "all"}, "terms": [emitted]}}
        },
        "no fuel": {
            section: {name: {limit: 0.001} for name in model.get(section, {})}
            for section, limit in (("supplies", "ava_up"), ("imports", "imp_up"))
        },
    }
    _, normal = timed(model)
    print(
        "| run | outcome | whole run, explanation included | against a normal run of"
        f" {normal:.1f} s |\n|---|---|---|---|"
    )
    for name, patch in conflicts.items():
        status, seconds = timed(merge_patch(merge_patch(model, strict), patch))
        print(f"| {name} | {status} | {seconds:.1f} s | {seconds / normal:.1f} times |", flush=True)
