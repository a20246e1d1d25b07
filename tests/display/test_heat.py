"""Heat in tables, files and the report's inputs."""

import json
import pickle

import pipenet as pn
from pipenet.display.columns import quantity_column
from pipenet.display.inputs import assumptions, component_sheets, settings_sheet
from pipenet.display.sheets import extremes_sheets, result_sheets
from pipenet.network import model_of
from pipenet.result import record_of
from tests.display.warm_plants import (
    AT_THE_HOUSE,
    CARRIED,
    EXPANDING,
    FLOW,
    district,
    heated,
    hot_main,
    kettle,
    pipe,
)
from tests.helpers import close


def rows_of(sheet):
    titles = [column.title for column in sheet.columns]
    return {cells[0]: dict(zip(titles, cells)) for cells in zip(*(column.cells for column in sheet.columns))}


def tables(result, units="si", sheets=result_sheets):
    record = record_of(result)
    return {sheet.title: rows_of(sheet) for sheet in sheets(record, record.model.units(units))}


def test_a_temperature_has_two_decimals_however_near_zero():
    assert quantity_column("", "°C", [-1e-7, 0.004, 0.126], "temperature").cells == ["0.00", "0.00", "0.13"]


def test_tables_have_temperatures_in_the_users_degrees():
    found = tables(hot_main().solve(), "us")
    assert found["Nodes"]["plant"]["temperature"] == "176.00"
    assert found["Links"]["main"]["outlet temperature"] == f"{32 + 1.8 * AT_THE_HOUSE:.2f}"
    assert found["Heat"]["boiler"]["inlet temperature"] == "68.00"


def test_the_inlet_of_a_heater_is_where_the_flow_comes_from():
    links = {"boiler": ("tap", "works", pn.Heater(power=10 * CARRIED))}
    boiler = tables(heated({"works": 50, "tap": pn.Junction(demand=FLOW)}, links).solve())["Heat"]["boiler"]
    assert (boiler["inlet temperature"], boiler["outlet temperature"]) == ("20.00", "30.00")
    assert float(boiler["mass flow"]) == -0.5


def test_the_extremes_pass_over_an_idle_vessel_and_see_what_leaves_a_link():
    found = tables(district().solve())["Temperatures"]
    assert found["lowest"]["value"] == f"{AT_THE_HOUSE - 10:.2f} °C"
    assert found["lowest"]["where"] == "outlet of far"
    assert found["coldest supply to a consumer"]["where"] == "far"


def test_the_balance_has_the_net_of_what_the_liquid_carries():
    found = tables(hot_main().solve())["Energy balance"]
    assert list(found) == ["heating", "carried by the liquid", "surroundings", "total"]
    assert float(found["total"]["in"]) == float(found["total"]["out"]) == 120
    assert float(found["carried by the liquid"]["out"]) == close(2 * (AT_THE_HOUSE - 20), abs=0.005)


def test_over_time_the_balance_is_of_energy_even_at_one_step():
    for result in kettle().run(), kettle().start().step(1000):
        assert float(tables(result)["Energy balance"]["stored"]["out"]) == close(40 / 3.6, abs=0.0005)


def test_a_run_has_its_lowest_and_highest():
    tank = tables(kettle().run(), sheets=extremes_sheets)["Nodes over the run"]["tank"]
    assert (tank["least temperature"], tank["most temperature"]) == ("20.00", "30.00")


def test_a_consumer_whose_node_is_not_kept_has_no_inlet_temperature():
    assert tables(district().run(record=["far"]))["Heat"]["far"]["inlet temperature"] == "-"


def test_json_and_a_pickled_result_have_the_balance():
    balance = pickle.loads(pickle.dumps(hot_main().solve())).to_dict()["energy_balance"]
    assert balance["heating"] == close(60 * CARRIED)
    assert balance["losses"] == close((80 - AT_THE_HOUSE) * CARRIED)
    assert abs(balance["error"]) < 1e-9


def test_files_for_others_have_temperatures(tmp_path):
    network = kettle()
    network.set({"tank.x": 0, "tank.y": 0})
    result = network.run()
    result.save(tmp_path / "a.geojson", "si")
    tank = json.loads((tmp_path / "a.geojson").read_text())["features"][0]["properties"]
    assert (tank["min_temperature"], tank["max_temperature"]) == close((20, 30))
    result.save(tmp_path / "a.csv", "us")
    assert "temperature (degF)" in (tmp_path / "a.csv").read_text("ascii")
    assert result.to_frame("nodes", "us").loc[(1000, "tank"), "temperature"] == close(86)


def test_the_inputs_have_the_section_the_rows_and_the_layers():
    layers = [{"thickness": 0.003, "conductivity": 50}, {"thickness": 0.03, "material": "polyurethane_foam"}]
    fluid = EXPANDING.replace(conductivity=0.6)
    model = model_of(heated({"a": 1}, {"p": ("a", "b", pipe(layers=layers))}, fluid, heat=pn.Heat()))
    settings = rows_of(settings_sheet(model, model.units()))
    assert settings["heat: ambient"]["value"] == "20 °C"
    assert settings["density"]["value"].startswith("1000 kg/m³ at its temperature")
    sheets = {sheet.title: rows_of(sheet) for sheet in component_sheets(model, model.units())}
    assert sheets["fluid: density"]["120"]["density"] == "900"
    assert "50 W/m/K), (thickness" in sheets["Links"]["p"]["parameters"]
    text = " ".join(assumptions(model))
    assert "polyurethane foam are by" in text
    assert "at one temperature" not in text
