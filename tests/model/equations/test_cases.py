import pyomo.environ as pyo
import pytest

import wattshed
from tests.support import (
    DATA,
    EXPECTED,
    OUTSIDE,
    TINY_COST,
    amount,
    case,
    changed,
    needs_outside_data,
    solved_case,
    tiny,
)
from wattshed.equations.build import COMPONENTS
from wattshed.schema.variables import TABLES, VARIABLES

PUBLISHED = (DATA / "equation-names.txt").read_text().split()


@pytest.mark.parametrize("name", EXPECTED)
def test_case_has_its_expected_answer(name):
    expected, result = EXPECTED[name], solved_case(name)
    assert result.status == expected["status"]
    if result.status != "optimal":
        assert result.objective is None and result.explanation
        return
    assert result.objective == pytest.approx(expected["objective"], rel=1e-6)
    for table, rows in expected["tables"].items():
        for row in rows:
            keys = {key: label for key, label in row.items() if key != "value"}
            assert amount(result, table, **keys) == pytest.approx(row["value"], rel=1e-4, abs=1e-7), row
    for scenario, objective in expected.get("scenarios", {}).items():
        assert wattshed.solve(case(name), scenario).objective == pytest.approx(objective, rel=1e-6)


@needs_outside_data
@pytest.mark.parametrize(
    ("scenario", "cost"), [(None, 130032.1394), ("grid", 117411.0103), ("renewables", 107995.4174)]
)
def test_utopia(scenario, cost):
    assert wattshed.solve(wattshed.load(OUTSIDE / "utopia.json"), scenario).objective == pytest.approx(cost, rel=1e-6)


def test_each_published_equation_has_its_name_number_and_meaning():
    declared = {component.number: component for component in COMPONENTS if component.number}
    assert len(PUBLISHED) == 92
    assert [declared[number].name for number in sorted(declared)] == PUBLISHED
    assert all(component.rule.__doc__.startswith(f"({number}) ") for number, component in declared.items())


def test_each_published_equation_is_built_by_some_case():
    built = set()
    for name in EXPECTED:
        model = wattshed.build(case(name))
        built |= {equation for equation in PUBLISHED if len(model.component(equation))}
    assert set(PUBLISHED) - built == set()


def test_every_variable_is_a_table_with_its_index_columns():
    model, result = wattshed.build(case("two-plants")), solved_case("two-plants")
    assert all(model.component(name) is not None for name in VARIABLES)
    for name, table in TABLES.items():
        assert list(result.table(name).columns) == [*table.dimensions, "value"]
    assert amount(result, "vObjective") == pytest.approx(result.objective)


def test_a_stock_solver_solves_the_built_model_with_an_added_constraint():
    model = wattshed.build(tiny())
    model.spare = pyo.Constraint(expr=model.vTechCap["PLANT", "A", 2030] >= 1.5)
    model.more_gas = pyo.Constraint(expr=model.vBalance["GAS", "A", 2030, "ANNUAL"] >= 100)
    outcome = pyo.SolverFactory("appsi_highs").solve(model)
    assert pyo.check_optimal_termination(outcome)
    assert pyo.value(model.vObjective) == pytest.approx(TINY_COST + 0.5 * 60 + 100 * 0.02)


def test_the_built_model_can_be_copied():
    model = wattshed.build(case("storage-full-year")).clone()
    pyo.SolverFactory("appsi_highs").solve(model)
    assert pyo.value(model.eqObjective) == pytest.approx(EXPECTED["storage-full-year"]["objective"])


def test_a_caps_price_is_the_cost_of_the_cheapest_way_to_emit_less():
    # Clean power costs 0.06 against 410.4 / 8760, and each GWh of it saves 0.4 kt.
    cap = {
        "sense": "<=",
        "rhs": 1000,
        "for_each": {"year": "all"},
        "terms": [{"variable": "vBalance", "where": {"comm": ["CO2"]}}],
    }
    settings = {"discount": 0.25, "discount_first_year": True}
    capped = tiny(
        constraints={"CAP": cap},
        imports={"CLEAN": {"commodity": "ELC", "price": 0.06}},
        settings=settings,
        technologies={"PLANT": {"wacc": 0}},
    )
    result, price = wattshed.solve(capped), (0.06 - TINY_COST / 8760) / 0.4
    assert amount(result, "constraint_price", constraint="CAP", year=2030) == pytest.approx(price)
    assert amount(result, "constraint_dual") == pytest.approx(-price / 1.25)


def test_a_total_stays_non_negative_when_a_factor_is_negative():
    # The side output may not fall below zero, so capacity must be 8760 * 0.5 / 2190 = 2 GW.
    plant = {"act2aout": [{"acomm": "CO2", "value": -0.5}], "cap2aout": [{"acomm": "CO2", "value": 2190}]}
    assert wattshed.solve(tiny(technologies={"PLANT": plant})).objective == pytest.approx(TINY_COST + 60)


@pytest.mark.parametrize(("sense", "status"), [(">=", "infeasible"), ("<=", "optimal")])
def test_a_constraint_with_nothing_to_add_up_still_holds_or_fails(sense, status):
    empty = {"sense": sense, "rhs": 1, "terms": [{"variable": "vStorageCap"}]}
    assert wattshed.solve(tiny(constraints={"EMPTY": empty})).status == status


def test_a_model_with_nothing_in_it_costs_nothing():
    assert wattshed.solve(tiny(technologies=None, supplies=None, demands=None)).objective == 0


def test_a_region_that_is_switched_off_takes_its_routes_with_it():
    result = wattshed.solve(changed("trade-capacity", regions={"S": {"enabled": False}}))
    assert result.objective == pytest.approx(EXPECTED["two-plants"]["objective"])


def test_tiny_coefficients_are_not_dropped():
    plant = {"act2ainp": [{"acomm": "RARE", "value": 1e-10}]}
    rare = tiny(
        technologies={"PLANT": plant},
        commodities={"RARE": {}},
        supplies={"DIG": {"commodity": "RARE", "cost": 1}},
        demands={"LOAD": {"dem_annual": 8760e6}},
    )
    assert amount(wattshed.solve(rare), "vSupOut", sup="DIG") == pytest.approx(0.876)


def test_a_constraint_on_a_season_sums_the_slices_below_it():
    term = {"variable": "vTechAct", "where": {"tech": ["COAL"]}}
    limit = {
        "sense": "<=",
        "rhs": [{"slice": "S1", "value": 1000}, {"slice": "S2", "value": 2000}],
        "for_each": {"slice": ["S1", "S2"], "year": "all"},
        "terms": [term],
    }
    limited = changed("two-plants", constraints={"COAL": limit}, technologies={"COAL": {"invcost": 1, "fixom": 0}})
    rows = wattshed.solve(limited).table("vTechAct").query("tech == 'COAL' and year == 2039")
    assert rows.groupby(rows["slice"].str[:2])["value"].sum().to_dict() == pytest.approx({"S1": 1000, "S2": 2000})
