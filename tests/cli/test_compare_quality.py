"""`pipenet compare` on water quality."""

import json
from math import exp

from tests.helpers import close
from tests.solver.transport.plants import AGE, DAY, MG, chemical, main, pipe


def changes(finished):
    results = json.loads(finished.out)["results"]
    return {(change["component"], change["quantity"]): [change["a"], change["b"]] for change in results}


def test_a_steady_age_is_compared_and_called_by_its_name(cli):
    main(None, pipe(7200)).save("a.yaml")
    flags = "compare", "a.yaml", "--set", "end.demand=20 L/s", "--quality", "age"
    assert changes(cli(*flags, "--json"))["end", "quality"] == close([7200, 3600])
    assert "end age 2 1 -1 h" in " ".join(cli(*flags).out.split())


def test_a_change_that_leaves_the_extremes_alone_shows_at_the_end(cli):
    """The pipe starts with 2 mg/L and is flushed with none, before the dose begins."""
    network = main(chemical(initial=2 * MG), pipe(600))
    network.add_control(at="1 h", set={"r.dose": MG})
    network.save("a.yaml")
    found = changes(cli("compare", "a.yaml", "--set", "p1.bulk_rate=-1 1/d", "--duration", "2 h", "--json"))
    assert found["end", "last quality"] == close([MG, MG * exp(-600 / DAY)], rel=1e-4)
    assert ("end", "most quality") not in found


def test_different_kinds_are_not_compared(cli):
    main(AGE, pipe(60)).save("a.yaml")
    finished = cli("compare", "a.yaml", "--set", "quality.kind=chemical", "--json")
    assert (changes(finished), "it is not compared" in finished.err) == ({}, True)
