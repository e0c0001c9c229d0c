"""How a run is solved. This module is light, so that the window can import it at once."""

from dataclasses import dataclass

AUTOMATIC, SIMPLEX, HIPO, IPX = "auto", "simplex", "hipo", "ipx"
HIGHS_METHODS = {
    AUTOMATIC: "Automatic",
    SIMPLEX: "HiGHS simplex",
    HIPO: "HiGHS interior point (HiPO)",
    IPX: "HiGHS interior point (IPX)",
}


@dataclass(frozen=True)
class SolverSettings:
    """`method` is one of HiGHS's, or the name of another solver that Pyomo has found."""

    method: str = AUTOMATIC
    time_limit: float | None = None
