"""The flows of a technology to which a parameter's `comm` key applies."""

from wattshed.project.scenarios import Model


def flows_for(scope: str, data: Model) -> list[str]:
    """`scope` is a parameter's `flows`: "all", or words out of (un)grouped, inputs, outputs."""
    words = scope.split()
    sides = [side for side in ("inputs", "outputs") if side in words] or ["inputs", "outputs"]
    flows = [flow for side in sides for flow in data.get(side, ()) if flow.get("comm")]
    if "grouped" in words or "ungrouped" in words:
        flows = [flow for flow in flows if bool(flow.get("group")) == ("grouped" in words)]
    return list(dict.fromkeys(flow["comm"] for flow in flows))
