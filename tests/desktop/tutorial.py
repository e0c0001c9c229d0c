"""docs/tutorial.md, word for word. It yields the name of each picture at the point where it is taken."""

from wattshed_desktop.editors.fields import NumberEditor


def follow_tutorial(analyst):
    analyst.click("New project")
    analyst.wait(lambda: analyst.front is not analyst.window)
    for field, text in (("Regions", "North, South"), ("First year", 2025), ("Last year", 2050)):
        analyst.type(field, text)
    yield "new-project"
    analyst.click("Create")

    analyst.click("Add from the library")
    analyst.tick("Solar PV", "Onshore wind", "Gas combined cycle", "Battery")
    analyst.click("Add")
    yield "technologies"
    analyst.select("Onshore wind")
    analyst.tab("General")
    analyst.click("All regions")
    analyst.tick("North")
    analyst.click("OK")

    analyst.add("Demand", "Homes and industry")
    analyst.type("Yearly demand", 20000)
    analyst.type("Growth", 2)
    analyst.click("Hourly profile")
    analyst.click("Import")
    analyst.click("Vary", analyst.find(NumberEditor, "Yearly demand"))
    analyst.click("Region")
    analyst.settle()
    analyst.enter("Rows", 1, 2, 35000)
    yield "demand"

    analyst.add("Trade link", "North-South line")
    analyst.type("Efficiency", 97)
    analyst.tab("Costs")
    analyst.type("Investment cost", 400)
    analyst.tab("Capacity")
    analyst.type("Lifetime", 40)

    analyst.settle()
    assert "No problems found" in analyst.texts()
    analyst.run()
    yield "overview"
    analyst.view("Dispatch")
    yield "dispatch"

    analyst.add("Scenario", "Carbon price")
    analyst.menu("Model", "Add a policy", "Carbon price")
    analyst.type("From", 50)
    analyst.type("To", 200)
    analyst.click("Add")
    analyst.run()
    analyst.view("Compare runs")
    yield "compare"
