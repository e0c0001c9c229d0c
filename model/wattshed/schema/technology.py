"""Technologies: plant that turns commodities into other commodities."""

from wattshed.schema import common
from wattshed.schema.common import ARYL, CRYL, RYL, bounds, side_flows
from wattshed.schema.fields import (
    CEILING,
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Flag,
    Kind,
    Number,
    Parameter,
    Record,
    Sequence,
    Text,
    Timeframe,
)

_GROUP = Text(
    "group", "Group",
    "Commodities in one group replace one another; the others move in fixed proportion.",
)  # fmt: skip
_INPUT = Record(
    "input", "Input", "A commodity that the technology uses.",
    (
        common.commodity("The commodity used.", "comm"),
        _GROUP,
        Number(
            "combustion", "Share burnt", "The share of this input whose emissions are released.",
            1.0, unit="%", equations=(37,),
        ),
    ),
)  # fmt: skip
_OUTPUT = Record(
    "output", "Output", "A commodity that the technology makes.",
    (common.commodity("The commodity made.", "comm"), _GROUP),
)  # fmt: skip

_LIMITS = (
    *bounds(
        "af", "availability", "Activity in each slice, as a share of running flat out.",
        RYL, "%", (11,), (12,), default_up=1.0, section="Availability",
    ),
    *bounds(
        "afs", "capacity factor",
        "Activity over the whole year, or over each slice that a row names,"
        " as a share of running flat out.",
        RYL, "%", (13,), (14,), section="Availability",
    ),
    *bounds(
        "afc", "flow per capacity",
        "One input or output in each slice, as a share of the activity of running flat out.",
        CRYL, "%", (19, 21), (20, 22), flows="all", section="Advanced",
    ),
)  # fmt: skip
_SIDE = (9, 10)

TECHNOLOGY = Kind(
    "technologies", "Technology", "Plant that turns commodities into other commodities.",
    (
        *common.BASICS,
        common.COLOUR,
        common.REGIONS,
        Sequence(
            "inputs", "Inputs", "What it uses. Solar and wind need none.", _INPUT, section="Flows"
        ),
        Sequence("outputs", "Outputs", "What it makes.", _OUTPUT, required=True, section="Flows"),
        Parameter(
            "cinp2use", "Efficiency", "Output for each unit of an input that is in no group.",
            CRYL, "%", (1, 3), 1.0, NOT_NEGATIVE, flows="ungrouped inputs", section="Flows",
        ),
        Parameter(
            "ginp2use", "Efficiency of a group", "Output for each unit of a group of inputs.",
            ("group", *RYL), "%", (2, 4), 1.0, NOT_NEGATIVE, section="Flows",
        ),
        Parameter(
            "cinp2ginp", "Worth within its group",
            "What one unit of a grouped input adds to its group.",
            CRYL, "%", (2, 4), 1.0, NOT_NEGATIVE, flows="grouped inputs", section="Flows",
        ),
        Parameter(
            "cact2cout", "Output per activity",
            "Amount of an output for each unit of activity, such as the heat of a CHP plant.",
            CRYL, "{comm}/{activity}", (1, 2, 3, 4, 17, 18, 19, 20), 1.0, POSITIVE,
            flows="outputs", section="Flows",
        ),
        Parameter(
            "use2cact", "Efficiency of an output",
            "A further efficiency that applies to one output alone.",
            CRYL, "%", (1, 2, 3, 4), 1.0, POSITIVE, flows="outputs", section="Flows",
        ),
        *bounds(
            "share", "share of its group", "One commodity's share of its group's total flow.",
            CRYL, "%", (5, 7), (6, 8), default_up=1.0, valid=FRACTION, flows="grouped",
            section="Flows",
        ),
        *common.capacity(23, 27, 26),
        common.fixed_cost(28),
        Parameter(
            "varom", "Running cost", "Cost of each unit of activity, fuel aside.",
            RYL, "{money}/{activity}", (28,), section="Costs",
        ),
        Parameter(
            "cvarom", "Cost per flow", "Cost of handling each unit of an input or output.",
            CRYL, "{money}/{comm}", (28,), flows="all", section="Costs",
        ),
        Parameter(
            "cap2act", "Activity per capacity",
            "Activity of one unit of capacity running flat out for a year:"
            " 8,760 for GW and GWh, 31.536 for GW and PJ.",
            (), "{activity}/{capacity}/year", (11, 12, 13, 14, 15, 16, 19, 20, 21, 22), 1.0,
            POSITIVE, section="Capacity",
        ),
        *_LIMITS,
        common.weather_links(_LIMITS, by_commodity=True),
        *side_flows("act", "activity", "{activity}", ARYL, _SIDE),
        *side_flows("cinp", "input", "{comm}", ("acomm", *CRYL), _SIDE, flows="inputs"),
        *side_flows("cout", "output", "{comm}", ("acomm", *CRYL), _SIDE, flows="outputs"),
        *common.capacity_side_flows(_SIDE),
        Parameter(
            "avarom", "Cost per side flow", "Cost of each unit of a side input or output.",
            ARYL, "{money}/{acomm}", (28,), section="Side flows",
        ),
        Parameter(
            "rampup", "Ramp-up time", "Hours from zero to full load; 0 means no limit.",
            RYL, "hours", (15,), valid=CEILING, section="Advanced",
        ),
        Parameter(
            "rampdown", "Ramp-down time", "Hours from full load to zero; 0 means no limit.",
            RYL, "hours", (16,), valid=CEILING, section="Advanced",
        ),
        common.full_year(
            "Ramping limits link each slice to the one before through the whole year."
            " If off, they link only slices that share a parent, such as one typical day."
        ),
        Flag(
            "early_retirement", "May retire early",
            "Capacity may close early to save its fixed cost. Existing capacity closed in one"
            " period may return in the next, and closed new capacity stops paying its annuity.",
            section="Advanced",
        ),
        Timeframe(
            "timeframe", "Time resolution",
            "The slices on which it runs; the finest of its commodities' if not given.",
            section="Advanced",
        ),
    ),
    "Technologies",
)  # fmt: skip
