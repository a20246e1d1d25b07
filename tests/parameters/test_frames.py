"""A pandas table as a curve."""

import io

import numpy as np
import pandas as pd
import pytest

import pipenet as pn
from tests.helpers import PIPE, R, chain, close

GPM, FOOT = 231 * 0.0254**3 / 60, 0.3048
FLOWS, HEADS = np.array([0.0, 100, 200]), np.array([100.0, 80, 20])
SI_FLOWS, SI_HEADS = FLOWS * GPM, HEADS * FOOT


def csv(text, **keywords):
    return pd.read_csv(io.StringIO(text), **keywords)


def with_attrs(frame, units):
    frame.attrs["units"] = units
    return frame


CURVES = {
    "SI": pd.DataFrame({"flow": SI_FLOWS, "head": SI_HEADS}),
    "no headings": pd.DataFrame(np.c_[SI_FLOWS, SI_HEADS]),
    "other order": pd.DataFrame({"H": SI_HEADS, "Q": SI_FLOWS}),
    "plain words": pd.DataFrame({"Flow rate": SI_FLOWS, "total_head": SI_HEADS}),
    "brackets": pd.DataFrame({"Head [ft]": HEADS, "Flow (gpm)": FLOWS}),
    "suffixes": pd.DataFrame({"H_ft": HEADS, "flow_gal_min": FLOWS}),
    "run together": pd.DataFrame({"FlowrateGPM": FLOWS, "headft": HEADS}),
    "plurals": pd.DataFrame({"heads 1": SI_HEADS, "flows": SI_FLOWS}),
    "empty rows": csv("Flow (gpm),Head (ft)\n0,100\n,\n100,80\n200,20\n,"),
    "only units": pd.DataFrame({"gpm": FLOWS, "ft": HEADS}),
    "in cells": pd.DataFrame({"a": [f"{q} gpm" for q in FLOWS], "b": [f"{h} ft" for h in HEADS]}),
    "as text": pd.DataFrame({"flow (gpm)": FLOWS, "head (ft)": HEADS}).astype(str),
    "attrs": with_attrs(
        pd.DataFrame({"p1.flow": FLOWS, "p1.head": HEADS}), {"p1.flow": "gpm", "p1.head": "ft"}
    ),
    "index": pd.DataFrame({"Flow (gpm)": FLOWS, "Head (ft)": HEADS}).set_index("Flow (gpm)"),
    "two rows": csv("flow,head\ngpm,ft\n0,100\n100,80\n200,20", header=[0, 1]),
    "gaps": csv("Flow (gpm),NPSH head (ft),Head (ft)\n0,3,100\n50,4,\n100,,80\n200,9,20"),
}


@pytest.mark.parametrize("name", CURVES)
def test_a_pumps_curve(name):
    assert np.array(pn.Pump(curve=CURVES[name]).curve.points) == close(np.c_[SI_FLOWS, SI_HEADS])


def test_one_data_sheet_serves_each_of_a_pumps_curves():
    sheet = csv("Flow (L/s),Head (m),Efficiency (%),NPSHr (m)\n0,40,0,1\n10,35,60,2\n20,20,70,4")
    pump = pn.Pump(curve={"points": sheet, "fit": "quadratic"}, efficiency=sheet, npsh_required=sheet)
    duty = chain(0, pump, PIPE, last=20).solve().links["ab"]
    assert duty.flow == close(((40 - 20) / (R + 50_000)) ** 0.5)  # the points lie on 40 − 50,000·q²
    assert np.array(pump.efficiency) == close(np.array([(0, 0), (0.01, 0.6), (0.02, 0.7)]))
    assert np.array(pump.npsh_required) == close(np.array([(0, 1), (0.01, 2), (0.02, 4)]))


def test_a_pressure_is_read_in_the_networks_own_liquid():
    losses = pd.DataFrame({"flow (L/s)": [0, 10], "pressure drop (kPa)": [0, 50]})
    network = chain(1, pn.Equipment(curve=losses), fluid=pn.Fluid(density=800, viscosity=1e-3))
    assert network.get("ab.curve")[1] == close((0.01, 50e3 / (800 * 9.80665)))


@pytest.mark.parametrize(
    "columns", [{0: [0.5, 2]}, {"hour": [0, 1], "homes": [0.5, 2]}, {"use_pct": [50, 200]}]
)
def test_a_pattern(columns):
    network = chain(10, PIPE, last=pn.Junction(demand=0.01, pattern="day"))
    network.add_pattern("day", pd.DataFrame(columns), "1 h")
    assert network.simulate("1 h", report_step="1 h").links["ab"].flow == close([0.005, 0.02])


def test_a_tank():
    tank = pn.Tank(level=1, volume_curve=pd.DataFrame({"volume (L)": [0, 500], "depth (cm)": [0, 200]}))
    assert tank.volume_curve == ((0, 0), (2, 0.5))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Q_m3h": FLOWS, "H": HEADS}, "the unit of the column 'Q m3h' is not clear"),
        ({"mass flow": FLOWS, "head": HEADS}, "'mass flow' is not clear"),
        ({"flow": FLOWS, "pressure": HEADS}, "'pressure' is not clear"),
        ({"flow": FLOWS, "head_in": HEADS}, "'head in' is not clear"),
        ({"flow (kW)": FLOWS, "head": HEADS}, "row 1: '0.0 kW' is not in a unit of flow"),
        (
            {"flow": FLOWS, "head A": HEADS, "head B": HEADS},
            "just one column headed with each of: flow and head",
        ),
        ({"0": FLOWS, "30.5": HEADS}, "the heading '30.5' is a number"),
        ({"flow_1000_gpm": FLOWS, "head": HEADS}, "'flow 1000 gpm' is not clear"),
        ({"flow": FLOWS}, "just one column headed"),
        ({}, "just one column headed"),
        ({"flow": FLOWS, "head": [100, None, 20]}, "row 2: 'nan' is not a finite number"),
        ({"flow": FLOWS[::-1], "head": HEADS}, "row 2: flow must rise"),
    ],
)
def test_refusals(columns, message):
    with pytest.raises(pn.InputError, match=f"curve.points: .*{message}"):
        pn.Pump(curve=pd.DataFrame(columns))
