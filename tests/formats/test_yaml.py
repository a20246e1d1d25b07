"""Files as people type them."""

import json

import jsonschema
import pytest
import yaml

import pipenet as pn
from pipenet.formats import yaml_tree
from tests.helpers import ROOT, close

TEXT = """\
fluid: {density: 1000 kg/m^3, viscosity: 1 cP}
nodes:
  well: {type: reservoir, head: 50 m}
  tap: {demand: 10 L/s}
links:
  main:
    type: pipe
    from: well
    to: tap
    friction_factor: 0.02
    length: 100 m
    diameter: 100 mm
"""
LOSS = 1.653101659
FIXTURE = ROOT / "tests" / "data" / "format_1.yaml"


@pytest.mark.parametrize(
    ("old", "new", "loss"),
    [
        ("10 L/s", "36 m³/h", LOSS),
        ("10 L/s", "100 GPM", 0.6579961014),
        ("100 mm", '4"', 1.526971819),
        ("100 mm", "4 1/2 in", 0.8473608792),
        ("100 m\n", "100,5 m\n", 1.661367167),
        ("100 m\n", "1 500 m\n", 24.79652488),
        ("0.02", "2e-2", LOSS),
        ("10 L/s", "10,0 L/s", LOSS),
        ("type: pipe", "Type: PIPE", LOSS),
        ("friction_factor", "Friction Factor", LOSS),
        ("\n", "\r\n", LOSS),
        ("\n", "\r", LOSS),
        ("  ", "\xa0\xa0", LOSS),
    ],
)
def test_ways_to_type_one_network(load_text, old, new, loss):
    assert load_text(TEXT.replace(old, new)).run().links["main"].headloss == close(loss)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("name", ["no", "010", "1:30", "1e3", "dépôt", "main"])
def test_names_stay_as_typed_in_any_encoding(load_text, name, encoding):
    result = load_text(TEXT.replace("well", name), encoding=encoding).run()
    assert (result.nodes[name].head, result.links["main"].flow) == close((50, 0.01))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("100 m\n", "1,500 m\n", "line 11: main: length: '1,500 m' is ambiguous"),
        ("100 mm", "100", "line 12: main: diameter: '100' needs a unit"),
        ("100 mm", "100 kg", "line 12: main: diameter: '100 kg' is not in a unit of length"),
        ("100 mm", "-100 mm", "line 12: main: diameter: must be above 0"),
        ("100 m\n", "nan m\n", "line 11: main: length"),
        ("100 m\n", "9**9**9**9 m\n", "line 11: main: length"),
        ("length", "lenght", "line 11: main: lenght: .* did you mean 'length'"),
        ("to: tap", "to: tapp", "line 9: main: to: .*'tapp'; did you mean 'tap'"),
        ("links:", "  tap: {}\nlinks:", "line 5: 'tap' is given twice, here and on line 4"),
        ("type: pipe", "type: pip", "did you mean 'pipe'"),
        ("diameter: 100 mm", "size: 4 in\n    schedule: 45", "line 13: main: schedule: .* choose from 5, 10"),
        ("0.02", "0.02\n    roughness: 1 mm", "friction_factor and roughness clash"),
        ("    length", "\tlength", "indent with spaces"),
        (
            "{demand: 10 L/s}",
            "{type: tank, level: 1 m, volume_curve: [[0 m, 0 L], [1 m, 9 L], [2 m, 5 L]]}",
            "tap: volume_curve: row 3",
        ),
        ("10 L/s", "10 L/s, pattern: day", "there is no pattern 'day'"),
        (
            "links:",
            "links:\n  v: {type: valve, from: well, to: tap, kv: 1, opening: 1.5}",
            "v: opening: must be .* at most 1",
        ),
        (
            "links:",
            "controls:\n  - {at: 1 h, set: {mian.status: closed}}\nlinks:",
            "line 6: control 1: .* did you mean 'main'",
        ),
        (
            "links:",
            "controls:\n  - {when: __import__('os').x, set: {main.status: closed}}\nlinks:",
            "must compare",
        ),
        ("fluid:", "pipenet: 2\nfluid:", "format '2' is not known"),
        ("50 m", "!!python/name:os.system x", "tags"),
    ],
)
def test_a_fault_is_named_with_its_place(load_text, old, new, message):
    with pytest.raises(pn.InputError, match=f"network.yaml.*{message}"):
        load_text(TEXT.replace(old, new))


def test_all_faults_come_at_once_in_order(load_text):
    with pytest.raises(pn.InputError) as caught:
        load_text(TEXT.replace("100 mm", "100").replace("head", "haed").replace("1 cP", "1 m"))
    assert [line.split("line ")[1].split(":")[0] for line in str(caught.value).splitlines()] == [
        "1",
        "3",
        "12",
    ]


PUMPED = TEXT.replace("links:", "links:\n  pump: {type: pump, from: well, to: tap, curve: curve.csv}")


@pytest.mark.parametrize(
    ("table", "encoding"),
    [
        ("flow (L/s),head (m)\n0,30.5\n10,25\n20,10\n", "utf-8"),
        ("Pump 3;\r\n;\r\nFlow [m³/h];Head [m]\r\n0;30,5\r\n;\r\n36;25\r\n72;10\r\n", "cp1252"),
        ("HEAD\tFLOW\tEfficiency\nm\tl/s\t%\n30.5\t0\t0\n25\t10\t60\n10\t20\t50\n", "utf-16"),
        ('sep=,\n"0 L/s","30,5 m"\n10 L/s,25 m\n20 L/s,10 m', "utf-8-sig"),
        ("#,Flow（L/s）,Head (m),Remarks\n1,0,30.5,shut\n2,10,25,\n3,20,10,noisy\nSigned off", "utf-8"),
        ("2024 test\nSpeed,1450\nFlow (L/s),Head\n-,m\n0,30.5\n10,25\n20,10", "utf-8"),
    ],
)
def test_a_pump_curve_from_a_spreadsheet(load_text, tmp_path, table, encoding):
    (tmp_path / "Curve.CSV").write_bytes(table.encode(encoding))
    points = load_text(PUMPED).links["pump"].curve.points
    assert [cell for row in points for cell in row] == close([0, 30.5, 0.01, 25, 0.02, 10])


@pytest.mark.parametrize(
    "table", ["Weekday\n\nhour,multiplier\n0,0.5\n1,1.5\n", "factor\n0,5\n1,5\n", "0.5,1.5\n"]
)
def test_a_pattern_from_a_spreadsheet(load_text, tmp_path, table):
    (tmp_path / "day.csv").write_text(table)
    network = load_text(
        TEXT.replace("10 L/s", "10 L/s, pattern: day") + "patterns: {day: {step: 1 h, values: day.csv}}"
    )
    assert network.simulate("1 h", report_step="1 h").links["main"].flow == close([0.005, 0.015])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0,30,a\n10,25,b\n,10,c", "line 4: a value is missing"),
        ("#DIV/0!,30,\n10,25,\n20,10,", "line 2: '#DIV/0!' is not a number"),
        ("0,about 30,\n10,25,\n20,10,", "line 2: 'about 30' is not a number"),
        ("0,30,\nretest,,\n20,10,", "line 3: this row is not numbers"),
    ],
)
def test_a_slip_in_a_csv_is_named_with_its_line(load_text, tmp_path, rows, message):
    (tmp_path / "curve.csv").write_text(f"flow (L/s),head (m),remarks\n{rows}")
    with pytest.raises(pn.InputError, match=rf"curve\.csv, {message}"):
        load_text(PUMPED)


def test_a_gap_in_a_table_of_two_columns_is_a_slip(load_text, tmp_path):
    (tmp_path / "curve.csv").write_text("flow (L/s),head (m)\n0,30\n10,\n20,10\n")
    with pytest.raises(pn.InputError, match=r"curve\.csv, line 3: a value is missing"):
        load_text(PUMPED)


@pytest.mark.parametrize(
    ("table", "message"),
    [("factor\nNaN\n1\n2", "line 2"), ("hour,factor\n1,\n2,1\n3,2", "line 2"), ("Hour\n1\n2", "multiplier")],
)
def test_a_pattern_is_not_made_of_what_is_left(load_text, tmp_path, table, message):
    (tmp_path / "day.csv").write_text(table)
    with pytest.raises(pn.InputError, match=message):
        load_text(TEXT + "patterns: {day: {step: 1 h, values: day.csv}}")


def test_format_1_opens_runs_and_saves_whole(tmp_path):
    network = pn.load(FIXTURE)
    assert (len(network.nodes), len(network.links)) == (15, 23)
    assert network.run().links["dosing"].flow[[0, -1]] == close([1e-4, 0])
    network.save(tmp_path / "again.yaml")
    assert pn.load(tmp_path / "again.yaml") == network


@pytest.mark.parametrize(("level", "status"), [(0.5, "open"), (5, "closed")])
def test_a_saved_rule_with_nothing_to_set_opens_and_keeps_its_else(load_text, tmp_path, level, status):
    text = f"""
units: SI
simulation: {{duration: 600, step: 300, method: epanet}}
nodes: {{a: {{type: tank, area: 50, level: 2, height: 9}}, j: {{}}, b: {{type: reservoir, head: 0}}}}
links:
  p: {{type: pipe, from: a, to: j, length: 90, diameter: 0.05, hazen_williams: 120}}
  q: {{type: pipe, from: j, to: b, length: 90, diameter: 0.05, hazen_williams: 120}}
controls:
- {{when: a.level > {level}, set: {{}}, otherwise: {{q.status: closed}}, rule: true}}
"""
    load_text(text).save(tmp_path / "a.inp")
    for network in load_text(text), pn.load(tmp_path / "a.inp"):
        assert network.run().links["q"].status[-1] == status
    with pytest.raises(pn.InputError, match="set: must be a mapping"):
        load_text(text.replace(", rule: true", ""))


@pytest.mark.parametrize(
    "name", ["a b", "x: y", "#1", "'", '"', "a.b", "~", "null", "<<", "a\xa0b", "a<b", "x and y", "é\t", " a"]
)
def test_odd_names_survive_saving(tmp_path, name):
    network = pn.Network(title=name)
    network.add_node(name, pn.Tank(area=1, level=1))
    network.add_node("end", pn.Outlet())
    network.add_link(name, name, "end", pn.Exit(diameter=0.1))
    quoted = f"'{name}'" if '"' in name else f'"{name}"'
    network.add_control(when=f"{quoted}.level < 0.5 m", set={f"{quoted}.status": "closed"})
    network.save(tmp_path / "odd.yaml")
    assert pn.load(tmp_path / "odd.yaml") == network


def test_the_schema_accepts_our_files_and_rejects_slips(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    validator.check_schema(validator.schema)
    for path in [FIXTURE, *ROOT.glob("networks/*.yaml")]:
        validator.validate(yaml.safe_load(path.read_text("utf-8")))
    for old, new in ("length", "lenght"), ("type: pipe", "type: pip"), ("0.02", "-1"), ("    to: tap\n", ""):
        assert not validator.is_valid(yaml.safe_load(TEXT.replace(old, new)))


@pytest.fixture(params=["CSafeLoader", "SafeLoader"])
def either_parser(request, monkeypatch):
    if not hasattr(yaml, request.param):
        pytest.skip("needs PyYAML with libyaml")
    monkeypatch.setattr(yaml_tree, "_LOADER", getattr(yaml, request.param))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (": ", ":\t"),
        (": ", "\t:\t \t"),
        ("\n", "\t\n"),
        ("\n", "\t# why\n"),
        ("\n", "\n\t\n"),
        (", ", ",\t"),
        (", ", ",\n\t"),
        ("100 m", "100\tm"),
    ],
)
def test_tabs_between_words(load_text, either_parser, old, new):
    assert load_text(TEXT.replace(old, new)).run().links["main"].headloss == close(LOSS)


@pytest.mark.parametrize("title", ['"a:\tb"', "'a:\tb'", '"a:\\\tb"', "|-\t\n  a:\tb"])
def test_tabs_in_text_are_kept(load_text, either_parser, title):
    assert load_text(f"title:\t{title}\n{TEXT}").title == "a:\tb"


def test_tabs_cannot_indent(load_text, either_parser):
    with pytest.raises(pn.InputError, match="indent with spaces"):
        load_text(TEXT.replace("    length", "\tlength"))
