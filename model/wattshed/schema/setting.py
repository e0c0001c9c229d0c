"""The setting of a model: its time, money, regions, commodities and weather."""

from wattshed.schema import common
from wattshed.schema.common import RY, RYL, R
from wattshed.schema.fields import (
    INF,
    NOT_NEGATIVE,
    POSITIVE,
    RATE,
    Choice,
    Flag,
    Kind,
    Number,
    Pair,
    Parameter,
    Range,
    Record,
    Sequence,
    Text,
    Timeframe,
)

YEARS = Range(1, 9999)

HORIZON = Record(
    "horizon", "Years", "The periods that the model plans for.",
    (
        Number(
            "start", "First year",
            "The first year of the first period. Results are given for the middle year of each period.",
            valid=YEARS, whole=True, required=True,
        ),
        Sequence(
            "periods", "Period lengths",
            "Years in each period, in order. A period is modelled by its middle year.",
            Number("length", "Length", "Years in the period.", None, Range(1, 500), "years", True),
            required=True,
        ),
    ),
    required=True,
)  # fmt: skip

CALENDAR = Record(
    "calendar", "Calendar", "How the year is cut into slices.",
    (
        Sequence(
            "levels", "Levels", "The levels of slices, coarsest first, such as SEASON and HOUR.",
            Text("level", "Level", "The name of a level."),
        ),
        Sequence(
            "slices", "Slices",
            "The finest slices in time order. W_D is the part D of the slice W.",
            Pair(
                "slice", "Slice", "One of the finest slices.",
                Text("name", "Slice", "One part for each level, joined by underscores."),
                Number("share", "Share of the year", "Its length.", None, POSITIVE, "%"),
            ),
        ),
        Number(
            "cycle_hours", "Hours in one cycle",
            "Clock hours that the finest slices under one parent run through: 24 for typical days,"
            " 8,760 for one unbroken year. Storage with a duration needs it. If not given, it is"
            " 24 on a calendar of two or more levels, and otherwise 8,760.",
            valid=Range(0, 8784, above_low=True), unit="hours", section="Advanced",
        ),
        Sequence(
            "days", "Days of each slice",
            "For mapping hourly data: the days of the year (1 to 365) in each parent of the"
            " finest slices. If not given, the parents follow one another from 1 January.",
            Pair(
                "span", "Days", "The days in one slice.",
                Text("name", "Slice", "A parent of the finest slices."),
                Text("days", "Days", "Such as 1-59, 335-365."),
            ),
            section="Advanced",
        ),
        Sequence(
            "hours", "Hours of each part",
            "For mapping hourly data: the clock hours (0 to 23) in each part of a day."
            " If not given, the parts follow one another from midnight.",
            Pair(
                "span", "Hours", "The hours in one part of a day.",
                Text("name", "Part", "The last part of a slice's name, such as D in W_D."),
                Text("hours", "Hours", "Such as 0-6, 19-23."),
            ),
            section="Advanced",
        ),
        Flag(
            "keep_spread", "Keep highs and lows",
            "When hourly data is mapped, a typical day keeps the highs and lows of the days that"
            " it stands for. If off, each slice takes the mean of its hours, which is smoother.",
            section="Advanced",
        ),
    ),
)  # fmt: skip

SETTINGS = Record(
    "settings", "Settings", "Money and options for the whole model.",
    (
        Text(
            "currency", "Currency",
            "The unit of all money in the model, such as M$. It is a label: nothing is converted.",
        ),
        Text("energy_unit", "Unit of energy", "For new commodities, such as GWh.", cosmetic=True),
        Text("power_unit", "Unit of power", "For the capacity of new plant, such as GW.", cosmetic=True),
        Parameter(
            "discount", "Discount rate", "How much less a cost weighs for each year of delay.",
            RY, "%", (26, 50, 70, 91), 0.1, RATE,
        ),
        Flag(
            "discount_first_year", "Discount the first year",
            "Discount even the first year's costs by one year.", section="Advanced",
        ),
        Parameter(
            "lec_activity", "Least activity of every technology",
            "Forces each technology in a region to run this much a year, to study its cost.",
            R, "activity/year", (92,), valid=NOT_NEGATIVE, section="Advanced",
        ),
        Flag(
            "scale_afc_out_up", "Scale output limits by slice length",
            "Equation 20 as published leaves out the slice's share of the year, so a maximum flow"
            " per capacity on an output hardly ever binds. This puts the share in.",
            section="Advanced",
        ),
    ),
)  # fmt: skip

REGION = Kind(
    "regions", "Region", "A place with its own balance of each commodity.",
    (
        *common.BASICS,
        common.COLOUR,
        Pair(
            "position", "Map position", "Where it is drawn in the network of regions.",
            Number("x", "Across", "Distance to the right."), Number("y", "Down", "Distance down."),
            cosmetic=True,
        ),
    ),
    "Regions",
)  # fmt: skip

_PRICE = Range(-INF, above_low=True, infinite=True)

COMMODITY = Kind(
    "commodities", "Commodity", "A fuel, a form of energy, a material or an emission.",
    (
        *common.BASICS,
        common.COLOUR,
        Text("unit", "Unit", "The unit in which it is counted, such as GWh, PJ or kt."),
        Timeframe(
            "timeframe", "Time resolution",
            "The slices in which production must meet use; the finest if not given.",
        ),
        Parameter(
            "emis", "Emissions when burnt",
            "Amount of another commodity given off for each unit that a technology burns.",
            ("comm",), "{comm}/{unit}", (37,), needs_key="comm",
        ),
        Choice(
            "balance", "Balance", "How production must compare with use in each slice.",
            {
                ">=": "Production at least meets use",
                "=": "Production equals use",
                "<=": "Production is at most use",
                "free": "No balance (may go negative)",
            },
            ">=", section="Advanced",
        ),
        Parameter(
            "agg", "Sum of other commodities",
            "Makes this a weighted sum of the production of others, such as all greenhouse gases.",
            ("comm",), "{unit}/{comm}", (36,), needs_key="comm", section="Advanced",
        ),
        Parameter(
            "dummy_import", "Price of a shortfall",
            "Lets the model leave use unmet at this price. If not given, it never may.",
            RYL, "{money}/{unit}", (79, 88), INF, _PRICE, section="Advanced",
        ),
        Parameter(
            "dummy_export", "Price of a surplus",
            "Lets the model dump a surplus at this price, where the balance forbids one.",
            RYL, "{money}/{unit}", (81, 88), INF, _PRICE, section="Advanced",
        ),
    ),
    "Commodities",
)  # fmt: skip

_WEATHERED = (11, 12, 13, 14, 19, 20, 21, 22, 29, 30, 41, 42, 44, 45, 46, 47)

WEATHER = Kind(
    "weather", "Weather", "A profile, such as sunshine, that multiplies other objects' limits.",
    (
        *common.BASICS,
        Parameter(
            "wval", "Profile", "The factor in each slice, such as a solar panel's output.",
            RYL, "%", _WEATHERED, valid=NOT_NEGATIVE,
        ),
        common.hourly("wval_hourly", "Profile", "%", _WEATHERED),
        Timeframe(
            "timeframe", "Time resolution",
            "The slices on which it is given; the finest if not given.", section="Advanced",
        ),
    ),
    "Weather",
)  # fmt: skip
