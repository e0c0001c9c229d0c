"""Storage: moves a commodity from one slice to a later one."""

import math

from wattshed.schema import common
from wattshed.schema.common import ARYL, RYL, bounds, side_flows
from wattshed.schema.fields import NOT_NEGATIVE, POSITIVE, Kind, Parameter, Range

_LIMITS = (
    *bounds(
        "af", "level", "The amount held, as a share of what the store can hold.",
        RYL, "%", (41,), (42,), default_up=1.0, section="Availability",
    ),
    *bounds(
        "cinp", "charging rate", "Speed of charging, in fillings of the store a year.",
        RYL, "fillings/year", (45,), (44,), section="Advanced",
    ),
    *bounds(
        "cout", "discharging rate", "Speed of discharging, in fillings of the store a year.",
        RYL, "fillings/year", (47,), (46,), section="Advanced",
    ),
)  # fmt: skip
_SIDE = (38, 39)

STORAGE = Kind(
    "storages", "Storage", "A store that moves a commodity from one slice to a later one.",
    (
        *common.BASICS,
        common.COLOUR,
        common.commodity("The commodity stored."),
        common.REGIONS,
        Parameter(
            "duration", "Duration",
            "Hours of full power that the store holds. With this, capacity is power (such as GW),"
            " and the store's size and speed are worked out for the calendar.",
            (), "hours", (41, 42, 44, 46), math.nan, POSITIVE,
        ),
        Parameter(
            "round_trip", "Round-trip efficiency",
            "The share of what goes in that comes out. The loss falls equally on both ways.",
            RYL, "%", (40, 43), 1.0, Range(0, 1, above_low=True),
        ),
        *common.capacity(48, 49, 50),
        common.fixed_cost(51),
        Parameter(
            "inpcost", "Charging cost", "Cost of each unit put in.",
            RYL, "{money}/{unit}", (51,), section="Costs",
        ),
        Parameter(
            "outcost", "Discharging cost", "Cost of each unit taken out.",
            RYL, "{money}/{unit}", (51,), section="Costs",
        ),
        Parameter(
            "stgcost", "Holding cost", "Cost of each unit held at the start of each slice.",
            RYL, "{money}/{unit}", (51,), section="Costs",
        ),
        *_LIMITS,
        common.weather_links(_LIMITS),
        Parameter(
            "charge", "Natural inflow", "Amount that arrives by itself in each slice, like rain.",
            RYL, "{unit}/slice", (40,), section="Availability",
        ),
        *side_flows("stg", "amount held", "{unit}", ARYL, _SIDE),
        *side_flows("cinp", "charging", "{unit}", ARYL, _SIDE),
        *side_flows("cout", "discharging", "{unit}", ARYL, _SIDE),
        *common.capacity_side_flows(_SIDE),
        Parameter(
            "inpeff", "Charging efficiency",
            "The share of what goes in that is stored, on top of the round-trip efficiency.",
            RYL, "%", (40,), 1.0, NOT_NEGATIVE, section="Advanced",
        ),
        Parameter(
            "outeff", "Discharging efficiency",
            "The share of what is drawn that comes out, on top of the round-trip efficiency.",
            RYL, "%", (40, 43), 1.0, POSITIVE, section="Advanced",
        ),
        Parameter(
            "stgeff", "Left after a year", "The share still there after a year of standing.",
            RYL, "%", (40,), 1.0, NOT_NEGATIVE, section="Advanced",
        ),
        Parameter(
            "cap2stg", "Size per capacity",
            "Amount that one unit of capacity holds. Leave it out if you give a duration.",
            (), "{unit}/{capacity}", (41, 42, 44, 45, 46, 47), 1.0, POSITIVE, section="Advanced",
        ),
        Parameter(
            "ncap2stg", "Filling of new capacity",
            "Amount that arrives in each slice with each unit of capacity added in a year.",
            RYL, "{unit}/{capacity}", (40,), section="Advanced",
        ),
        common.full_year(
            "The level carries over from each slice to the next through the whole year. If off,"
            " it cycles within the slices that share a parent, such as one typical day."
            " Leave it out if you give a duration."
        ),
    ),
    "Storage",
)  # fmt: skip
