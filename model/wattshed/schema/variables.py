"""The model's dimensions, and its variables, each of which is also a result table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dimension:
    """An index column. `section` holds the objects that its entries name, if they name any."""

    label: str
    section: str | None = None


# In the order in which they decide which series is the most specific.
DIMENSIONS = {
    "slice": Dimension("Slice"),
    "dst": Dimension("To region", "regions"),
    "src": Dimension("From region", "regions"),
    "region": Dimension("Region", "regions"),
    "comm": Dimension("Commodity", "commodities"),
    "acomm": Dimension("Side commodity", "commodities"),
    "group": Dimension("Group"),
    "tech": Dimension("Technology", "technologies"),
    "stg": Dimension("Storage", "storages"),
    "sup": Dimension("Supply", "supplies"),
    "trade": Dimension("Trade link", "trades"),
    "imp": Dimension("Import", "imports"),
    "expp": Dimension("Export", "exports"),
    "constraint": Dimension("Constraint", "constraints"),
    "slicep": Dimension("Finer slice"),
    "hour": Dimension("Hour of the year"),
    "yearp": Dimension("Year of retirement"),
    "year": Dimension("Year"),
}
YEAR_KEYS = ("year", "yearp")
WHOLE_NUMBER_KEYS = (*YEAR_KEYS, "hour")
SLICE_KEYS = ("slice", "slicep")


@dataclass(frozen=True)
class Variable:
    """`unit` is a template like a parameter's. Only a `free` variable may be negative."""

    name: str
    label: str
    dimensions: tuple[str, ...]
    unit: str
    free: bool = False


def _family(dimensions: str, unit: str, *, free: bool = False, **labels: str) -> list[Variable]:
    keys = tuple(dimensions.split())
    return [Variable(name, label, keys, unit, free) for name, label in labels.items()]


def _money(dimensions: str, **labels: str) -> list[Variable]:
    return _family(dimensions, "{money}/year", free=True, **labels)


_PUBLISHED = [
    *_family("tech region year", "{capacity}",
             vTechCap="Technology capacity", vTechRetiredStock="Existing capacity retired early"),
    *_family("tech region year", "{capacity}/year", vTechNewCap="Technology capacity added a year"),
    *_family("tech region year yearp", "{capacity}/year",
             vTechRetiredNewCap="New capacity retired early"),
    *_family("tech region year slice", "{activity}", vTechAct="Technology activity"),
    *_family("tech comm region year slice", "{comm}",
             vTechInp="Technology input", vTechOut="Technology output",
             vTechAInp="Technology side input", vTechAOut="Technology side output"),
    *_money("tech region year", vTechInv="Technology investment", vTechEac="Technology annuity",
            vTechOMCost="Technology fixed and running cost"),
    *_family("sup comm region year slice", "{comm}", vSupOut="Supply"),
    *_family("sup comm region", "{comm}", vSupReserve="Supply over all years"),
    *_money("sup region year", vSupCost="Supply cost"),
    *_family("stg region year", "{capacity}", vStorageCap="Storage capacity"),
    *_family("stg region year", "{capacity}/year", vStorageNewCap="Storage capacity added a year"),
    *_family("stg comm region year slice", "{comm}",
             vStorageInp="Storage charging", vStorageOut="Storage discharging",
             vStorageStore="Storage level", vStorageAInp="Storage side input",
             vStorageAOut="Storage side output"),
    *_money("stg region year", vStorageInv="Storage investment", vStorageEac="Storage annuity",
            vStorageOMCost="Storage fixed and running cost"),
    *_family("trade year", "{capacity}", vTradeCap="Trade capacity"),
    *_family("trade year", "{capacity}/year", vTradeNewCap="Trade capacity added a year"),
    *_family("trade comm src dst year slice", "{comm}", vTradeIr="Flow between regions"),
    *_family("trade comm region year slice", "{comm}",
             vTradeIrAInp="Trade side input", vTradeIrAOut="Trade side output"),
    *_money("trade region year", vTradeInv="Trade investment", vTradeEac="Trade annuity"),
    *_family("imp comm region year slice", "{comm}", vImportRow="Import from abroad"),
    *_family("imp comm", "{comm}", vImportRowAccumulated="Import from abroad over all years"),
    *_family("expp comm region year slice", "{comm}", vExportRow="Export abroad"),
    *_family("expp comm", "{comm}", vExportRowAccumulated="Export abroad over all years"),
    *_family("comm region year slice", "{comm}",
             vOutTot="Total production", vInpTot="Total use", vDemInp="Demand",
             vEmsFuelTot="Emissions from burning fuel", vAggOut="Sum of other commodities",
             vSupOutTot="Total supply", vTechInpTot="Total use by technologies",
             vTechOutTot="Total production by technologies", vStorageInpTot="Total use by storage",
             vStorageOutTot="Total output of storage", vImport="Total imports, trade included",
             vExport="Total exports, trade included", vTradeIrAInpTot="Total trade side input",
             vTradeIrAOutTot="Total trade side output", vDummyImport="Shortfall",
             vDummyExport="Dumped surplus"),
    *_family("comm region year slice", "{comm}", free=True, vBalance="Production less use"),
    *_family("comm region year slice slicep", "{comm}",
             vOut2Lo="Production split into finer slices", vInp2Lo="Use split into finer slices"),
    *_money("comm region year", vTaxCost="Tax paid", vSubsCost="Subsidy received"),
    *_money("region year", vTradeCost="Cost of all trade", vTradeRowCost="Cost of trade abroad",
            vTradeIrCost="Cost of trade between regions", vTotalUserCosts="User costs",
            vTotalCost="Total cost"),
    *_family("", "{money}", free=True, vObjective="Total discounted cost"),
]  # fmt: skip
_DUALS = [
    *_family("comm region year slice", "{money}/{comm}", free=True, price="Commodity price"),
    *_family("constraint region year slice", "{money}/unit", free=True,
             constraint_price="Price of a constraint", constraint_dual="Dual of a constraint"),
    *_money("tech region year", tech_revenue="Technology revenue at the model's prices",
            tech_purchases="Technology purchases at the model's prices",
            tech_policy_cost="Technology cost of taxes and policies"),
    *_family("tech region year", "{money}/{capacity}", free=True,
             tech_gap="Fall in investment cost needed to break even"),
]  # fmt: skip

VARIABLES = {variable.name: variable for variable in _PUBLISHED}
TABLES = VARIABLES | {table.name: table for table in _DUALS}
