"""Where commodities enter, leave and travel: supply, demand, trade, imports and exports."""

from wattshed.schema import common
from wattshed.schema.common import RY, RYL, R, bounds, side_flows
from wattshed.schema.fields import (
    CEILING,
    INF,
    NOT_NEGATIVE,
    POSITIVE,
    RATE,
    Flag,
    Kind,
    Pair,
    Parameter,
    Reference,
    Sequence,
    Timeframe,
)

_TIMEFRAME = Timeframe(
    "timeframe", "Time resolution",
    "The slices on which it is counted; its commodity's if not given.", section="Advanced",
)  # fmt: skip
_AVAILABILITY = bounds(
    "ava", "supply", "Amount supplied in each slice (in a year, for a yearly commodity).",
    RYL, "{unit}/slice", (30,), (29,), section="Availability",
)  # fmt: skip

SUPPLY = Kind(
    "supplies", "Supply", "A source of a commodity within a region, such as a mine.",
    (
        *common.BASICS,
        common.COLOUR,
        common.commodity("The commodity supplied."),
        common.REGIONS,
        Parameter("cost", "Cost", "Cost of each unit supplied.", RYL, "{money}/{unit}", (34,)),
        *_AVAILABILITY,
        *bounds(
            "res", "total extraction", "Amount supplied in a region over all the years.",
            R, "{unit}", (33,), (32,), section="Availability",
        ),
        common.weather_links(_AVAILABILITY),
        _TIMEFRAME,
    ),
    "Supplies",
)  # fmt: skip

DEMAND = Kind(
    "demands", "Demand", "An amount of a commodity that must be delivered.",
    (
        *common.BASICS,
        common.COLOUR,
        common.commodity("The commodity wanted."),
        common.REGIONS,
        Parameter(
            "dem_annual", "Yearly demand",
            "Demand of each region in a year, spread over the slices by the profile.",
            RY, "{unit}/year", (35,),
        ),
        Parameter(
            "dem_growth", "Growth",
            "Yearly rise of the demand, compounded from the first milestone year.",
            RY, "%", (35,), valid=RATE,
        ),
        Parameter(
            "dem_profile", "Profile",
            "Relative load in each slice: 2 draws twice the power of 1. The yearly total stays.",
            RYL, "relative load", (35,), 1.0, NOT_NEGATIVE,
        ),
        common.hourly("dem_hourly", "Profile", "relative load", (35,)),
        Parameter(
            "dem", "Demand per slice",
            "Amount wanted in each slice, on top of the yearly demand. It does not grow.",
            RYL, "{unit}/slice", (35,), section="Advanced",
        ),
    ),
    "Demands",
)  # fmt: skip

_ROUTE = ("src", "dst", "year", "slice")
_SIDE = (71, 72)

TRADE = Kind(
    "trades", "Trade link", "A line or pipe that carries a commodity between regions.",
    (
        *common.BASICS,
        common.COLOUR,
        common.commodity("The commodity carried."),
        Sequence(
            "routes", "Routes", "The directions in which it may flow; list both for two ways.",
            Pair(
                "route", "Route", "One direction between two regions.",
                Reference("src", "From", "The region that sends.", "regions"),
                Reference("dst", "To", "The region that receives.", "regions"),
            ),
            required=True,
        ),
        Parameter(
            "teff", "Efficiency", "The share of what is sent that arrives.",
            _ROUTE, "%", (52,), 1.0, NOT_NEGATIVE,
        ),
        Flag(
            "capacity_variable", "Needs capacity",
            "The flow on all its routes together is limited by capacity that exists or is built.",
            section="Capacity",
        ),
        *common.capacity(68, 69, 70, regional=False, life=INF),
        Parameter(
            "cap2act", "Flow per capacity",
            "Amount that one unit of capacity carries in a year: 8,760 for GW and GWh.",
            (), "{unit}/{capacity}/year", (67,), 1.0, POSITIVE, section="Capacity",
        ),
        Parameter(
            "cost", "Transport cost", "Cost of each unit sent, paid by the receiving region.",
            _ROUTE, "{money}/{unit}", (58,), section="Costs",
        ),
        Parameter(
            "markup", "Mark-up", "Paid by the receiving region to the sender for each unit sent.",
            _ROUTE, "{money}/{unit}", (58,), section="Costs",
        ),
        *bounds(
            "ava", "flow", "Amount sent on each route in each slice.",
            _ROUTE, "{unit}/slice", (55,), (54,), section="Availability",
        ),
        *side_flows("csrc", "flow, at the sender", "{unit}", ("acomm", *_ROUTE), _SIDE),
        *side_flows("cdst", "flow, at the receiver", "{unit}", ("acomm", *_ROUTE), _SIDE),
    ),
    "Trade",
)  # fmt: skip


def _abroad(noun: str, stem: str, verb: str, lower: int, upper: int, reserve: int) -> Kind:
    return Kind(
        f"{noun}s", noun.capitalize(), f"A commodity {verb} outside the modelled regions.",
        (
            *common.BASICS,
            common.COLOUR,
            common.commodity(f"The commodity {verb}."),
            common.REGIONS,
            Parameter(
                "price", "Price", f"Price of each unit {verb}.", RYL, "{money}/{unit}", (57,)
            ),
            *bounds(
                stem, noun, f"Amount {verb} by each region in each slice.",
                RYL, "{unit}/slice", (lower,), (upper,), section="Availability",
            ),
            Parameter(
                "reserve", "Total limit", f"The most {verb} over all regions and years together.",
                (), "{unit}", (reserve,), INF, CEILING, section="Availability",
            ),
            _TIMEFRAME,
        ),
        f"{noun.capitalize()}s",
    )  # fmt: skip


IMPORT = _abroad("import", "imp", "bought", 64, 63, 66)
EXPORT = _abroad("export", "exp", "sold", 60, 59, 62)
