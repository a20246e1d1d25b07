"""What programs may rely on. A line of data/public_api.txt is never changed or removed."""

import argparse
import inspect
import json
from dataclasses import fields

import pipenet as pn
from docs.make_reference import declared_names
from pipenet.cli import parser
from pipenet.network import model_of
from pipenet.parameters.declared import Declared
from pipenet.units import SYSTEMS
from tests.helpers import ROOT

LAW_FIELDS = "offset resistance loss min_flow max_flow area typical_flow heat".split()
SITE_MEMBERS = "density viscosity vapor_pressure gravity specific_weight".split()


def arguments(name, function):
    """One line for each, with its place if it has one, and its default."""
    yield f"{name}()"
    given = [p for p in inspect.signature(function).parameters.values() if p.name not in ("self", "cls")]
    for place, p in enumerate(given, 1):
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        where = "" if p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD) else f"{place}: "
        yield f"{name}({where}{stars}{p.name}{'' if p.default is p.empty else f'={p.default!r}'})"


def members(label, thing):
    for name in dir(thing):
        if not name.startswith("_") and not (isinstance(thing, tuple) and hasattr(tuple, name)):
            member = inspect.getattr_static(type(thing), name, None)
            member = getattr(member, "__func__", member)  # of a class method
            yield from (
                arguments(f"{label}.{name}", member) if inspect.isfunction(member) else [f"{label}.{name}"]
            )


def python_names(network, result):
    for prefix, module in ("", pn), ("plots.", pn.plots):
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing) or thing in (pn.Network, pn.Number):
                yield from arguments(prefix + name, thing)
            elif not issubclass(thing, Declared):
                yield name
    yield from (f"Law({field.name})" for field in fields(pn.Law) if field.name in LAW_FIELDS)
    yield from (f"site.{name}" for name in SITE_MEMBERS if hasattr(model_of(network).site, name))
    yield from arguments("Link.law", pn.Link.law)
    yield from arguments("Link.replace", pn.Link.replace)
    yield from members("Network", network)
    yield from members("Result", result)
    yield from members("Run", network.start())
    yield from members("Event", result.events[0])
    yield from members("Notice", result.warnings[0])
    yield from arguments("Values.quantity", result.nodes["flat"].quantity)
    answer = pn.seek(
        pn.load(ROOT / "networks/two_reservoirs.yaml"), "pump.speed", (0.7, 1), "pump.flow = 0.04"
    )
    yield from members("Answer", answer)
    envelope = pn.load(ROOT / "networks/water_hammer.yaml").run().envelope
    yield from members("Envelope", envelope)
    yield from members("Envelope.nodes[]", envelope.nodes["valve"])
    yield from members("Envelope.links[]", envelope.links["pipe"])
    yield from declared_names()


def flags():
    (commands,) = (action for action in parser()._actions if isinstance(action, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions[1:]:
            for flag in action.option_strings or [action.dest.upper()]:
                choices = SYSTEMS if flag == "--units" else action.choices or [""]
                yield from (f"pipenet {name} {flag} {choice}".strip() for choice in choices)


def json_keys(result, cli):
    data = result.to_dict()
    for key, value in data.items():
        yield f"run --json: {key}"
        for item in value.values() if isinstance(value, dict) else value:
            yield from (f"run --json: {key}.{inner}" for inner in (item if isinstance(item, dict) else ()))
    envelope = pn.load(ROOT / "networks/water_hammer.yaml").run().to_dict()["envelope"]
    yield from (f"run --json: envelope.{key}" for key in envelope)
    yield from (f"run --json: envelope.nodes.{key}" for key in envelope["nodes"]["valve"])
    yield from (f"run --json: envelope.links.{key}" for key in envelope["links"]["pipe"])
    file = ROOT / "networks/two_reservoirs.yaml"
    for command, *words in (
        ("seek", "--vary", "pump.speed", "--between", 0.7, 1, "--target", "pump.flow = 40 L/s"),
        ("compare", "--set", "pump.speed=0.9"),
        ("size", "delivery", "--limit", "velocity < 2 m/s"),
    ):
        yield from (
            f"{command} --json: {key}" for key in json.loads(cli(command, file, *words, "--json").out)
        )


def surface(cli):
    network = pn.load(ROOT / "tests/data/format_1.yaml")
    result = network.run()
    return {*python_names(network, result), *flags(), *json_keys(result, cli)}


def test_the_public_surface_is_the_one_listed(cli):
    listed, found = set((ROOT / "tests/data/public_api.txt").read_text("utf-8").splitlines()), surface(cli)
    assert sorted(listed - found) == [], "programs may rely on these, so they must stay"
    assert sorted(found - listed) == [], "make these private, or list them and keep them for good"
