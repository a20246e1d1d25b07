"""Water quality that is saved as .inp means the same in EPANET, or a notice says how it does not."""

import math

import pytest

import pipenet as pn
from pipenet.components.carried import OF_NODES, OF_PIPES, OF_TANKS
from pipenet.formats.inp.writing import trial
from pipenet.model.quality import measure_of
from tests.formats.inp.quality_files import FILES, text_of
from tests.formats.inp.test_writing import needs_epanet
from tests.helpers import build

HOUR, DAY = 3600, 86400
FLOW = 0.005
MAIN = pn.Pipe(length=500, diameter=0.15, roughness=1e-4)
TRAVEL = 500 * math.pi / 4 * 0.15**2 / FLOW
KEPT = {
    "none": text_of("Quality THM ug/L|Quality None|[QUALITY]|R 50|[SOURCES]|a MASS 9 shift|[MIXING]|T FIFO"),
    "a name like a keyword": text_of("Quality Chemical Tracer ug/L|Diffusivity 1e-14"),
}


def rounded(values):
    return {key: f"{value:.10g}" if isinstance(value, float) else value for key, value in values.items()}


def of_quality(component):
    keys = (*OF_NODES, *OF_TANKS, *OF_PIPES)
    return rounded({key: value for key, value in vars(component).items() if key in keys})


def supply(link=MAIN, *, source=None, user=None, controls=(), duration=4 * HOUR, **quality):
    network = build(
        {
            "the works": pn.Reservoir(**{"head": 50, **(source or {})}),
            "user": pn.Junction(**{"demand": FLOW, **(user or {})}),
        },
        {"the main": ("the works", "user", link)},
        simulation=pn.Simulation(duration=duration, report_step=HOUR, method="euler", step=HOUR),
    )
    network.quality = pn.Quality(**{"kind": "chemical", **quality})
    network.add_pattern("shift", [1, 0], 2 * HOUR)
    network.add_pattern("other", [1, 1], HOUR / 2)
    for control in controls:
        network.add_control(**control)
    return network


@pytest.fixture
def in_epanet(tmp_path):
    from benchmarks.epanet_peer import qualities

    def run(network):
        network.save(tmp_path / "saved.inp")
        return qualities(tmp_path / "saved.inp")

    return run


@pytest.mark.parametrize("name", FILES | KEPT)
def test_a_file_goes_back_as_it_was(name, load_text, tmp_path):
    network = load_text((FILES | KEPT)[name], "a.inp")
    assert network.save(tmp_path / "b.inp") == []
    again = pn.load(tmp_path / "b.inp")
    assert rounded(vars(again.quality)) == rounded(vars(network.quality))
    for before, after in (network.nodes, again.nodes), (network.links, again.links):
        assert after.keys() == before.keys()
        for key, component in before.items():
            assert of_quality(after[key]) == of_quality(component)


@needs_epanet
@pytest.mark.parametrize("name", FILES)
def test_epanet_cannot_tell_a_file_from_its_copy(name, load_text, tmp_path):
    from benchmarks.epanet_peer import qualities

    load_text(FILES[name], "a.inp").save(tmp_path / "b.inp")
    first, second = (qualities(tmp_path / file, 60) for file in ("a.inp", "b.inp"))
    for node, values in first.items():
        assert second[node] == pytest.approx(values, abs=1e-5)


@needs_epanet
@pytest.mark.parametrize(
    "link",
    [
        MAIN,
        MAIN.replace(check_valve=True),
        MAIN.replace(friction_factor=0.02),
        pn.Pipe(length=500, width=0.15, height=math.pi / 4 * 0.15, roughness=1e-4),
        pn.Line(
            diameter=0.15, roughness=1e-4, parts=[pn.Pipe(length=200), pn.Fitting(k=2), pn.Pipe(length=300)]
        ),
    ],
    ids=["pipe", "check valve", "fixed factor", "duct", "line"],
)
def test_a_link_keeps_its_water_and_its_rate(link, in_epanet):
    network = supply(link.replace(bulk_rate="-9 1/d"), source={"quality": "1 mg/L"})
    assert in_epanet(network)["user"][-1] == pytest.approx(math.exp(-9 * TRAVEL / DAY), rel=0.003)


@needs_epanet
@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ({"quality": "1 mg/L", "quality_pattern": "shift"}, [1, 0]),
        ({"quality": "1 mg/L", "source_quality": 0}, [0, 0]),
        ({"quality": "1 mg/L", "dose": "2 mg/L", "quality_pattern": "shift"}, [3, 1]),
        ({"quality": "1 mg/L", "dose_to": "2 mg/L"}, [2, 2]),
        ({"dose": "1 mg/L", "dose_to": "2 mg/L", "quality_pattern": "shift"}, [2, 0]),
        ({"dose_rate": "10 mg/s", "quality_pattern": "shift"}, [2, 0]),
    ],
)
def test_what_a_reservoir_sends(source, expected, in_epanet):
    assert in_epanet(supply(source=source))["user"][[2, 4]] == pytest.approx(expected, abs=1e-4)


@needs_epanet
def test_a_junction_supplies_its_quality(in_epanet):
    network = supply(user={"demand": -FLOW, "quality": "2 mg/L"})
    assert in_epanet(network)["user"] == pytest.approx(2)


@needs_epanet
def test_ages_at_the_start_and_at_the_source(in_epanet):
    network = supply(source={"source_quality": "1 h"}, kind="age", initial="5 h")
    assert in_epanet(network)["user"][[0, -1]] == pytest.approx([5, 1 + TRAVEL / HOUR], rel=0.003)


@needs_epanet
def test_a_trace_follows_a_node_that_is_renamed(in_epanet):
    network = supply()
    network.quality = pn.Quality(kind="trace", source="the works")
    assert in_epanet(network)["user"][-1] == pytest.approx(100)


@needs_epanet
@pytest.mark.parametrize("units", ["lps", "gpm"])
def test_a_wall_rate_from_a_true_ratio(units, in_epanet):
    network = supply(source={"quality": "1 mg/L"}, roughness_correlation="-2 m/d", diffusivity=0)
    network.set("simulation.epanet_units", units)
    rate = -2 / math.log(0.15 / 1e-4) * 4 / 0.15
    assert in_epanet(network)["user"][-1] == pytest.approx(math.exp(rate * TRAVEL / DAY), rel=0.003)


@needs_epanet
def test_a_rate_in_the_unit_of_its_order(in_epanet):
    network = supply(source={"quality": "2 mg/L"}, bulk_rate="-9 L/mg/d", bulk_order=2)
    assert in_epanet(network)["user"][-1] == pytest.approx(2 / (1 + 18 * TRAVEL / DAY), rel=0.003)


@pytest.mark.parametrize(
    ("network", "words"),
    [
        (supply(MAIN.replace(equivalent_length=30)), "'the main': it is longer in the file"),
        (supply(MAIN.replace(friction_factor=0.02), wall_rate="-1 m/d"), "its wall reaction is left out"),
        (supply(user={"demand": -FLOW, "quality": "1 mg/L"}), "'the main': EPANET starts it with"),
        (supply(user={"demand": -FLOW, "quality": "1 h"}, kind="age"), "it supplies has no age"),
        (supply(user={"quality": "1 h"}), "'user': its `quality` is left out"),
        (supply(user={"dose": "1 mg/L", "dose_to": "2 mg/L"}, kind="age"), "its source is left out"),
        (supply(MAIN.replace(bulk_rate="-1 L/mg/d"), kind="none"), "a rate is left out"),
        (supply(duration=0), "no steady water quality"),
    ],
)
def test_what_differs_gets_a_notice(network, words, tmp_path):
    assert any(words in notice for notice in network.save(tmp_path / "a.inp"))


def test_a_share_at_the_start_gets_a_notice(tmp_path):
    network = supply(user={"quality": "40 %"})
    network.quality = pn.Quality(kind="trace", source="the works")
    assert any("'user': its share is left out" in notice for notice in network.save(tmp_path / "a.inp"))


def test_a_check_valve_from_an_inp_file_stays_in_its_pipe(load_text, tmp_path):
    network = load_text(text_of("[PIPES]|6 a c 50 50 110 CV"), "a.inp")
    (notice,) = network.save(tmp_path / "b.inp")
    assert notice.startswith("'6': in EPANET a pipe with a check valve holds no water")
    assert pn.load(tmp_path / "b.inp").links["6"].check_valve


@pytest.mark.parametrize(
    ("network", "message"),
    [
        (supply(user={"dose": "1 mg/L", "dose_to": "2 mg/L"}), "user: .*`dose` and `dose_to` at one node"),
        (supply(user={"demand": -1e-3, "quality": "1 mg/L", "dose": "1 mg/L"}), "supplies and `dose`"),
        (supply(source={"quality": "1 mg/L", "dose_rate": "1 g/h"}), "supplies and `dose_rate`"),
        (supply(controls=[{"at": HOUR, "set": {"user.dose": "1 mg/L"}}]), "a change to the node 'user'"),
        (
            supply(controls=[{"when": "user.quality > 1 mg/L", "set": {"the main.status": "closed"}}]),
            "a condition on user.quality",
        ),
        (supply(user={"dose": "1 mg/L", "quality_pattern": "gone"}), "no pattern 'gone'"),
    ],
)
def test_what_cannot_be_said_is_refused(network, message, tmp_path):
    with pytest.raises(pn.InputError, match=message):
        network.save(tmp_path / "a.inp")


def test_the_trial_runs_follow_no_quality(monkeypatch, tmp_path):
    followed, runner = [], trial.Runner
    monkeypatch.setattr(
        trial, "Runner", lambda model: followed.append(measure_of(model.quality)) or runner(model)
    )
    supply(kind="age").save(tmp_path / "a.inp")
    assert followed == [None, None]
