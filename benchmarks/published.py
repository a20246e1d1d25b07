"""Prints every published figure beside ours, fails if one is off, and redraws the sources' pictures.

Usage: published [FOLDER_FOR_PICTURES]
"""

import sys
from pathlib import Path

from benchmarks.destest import destest
from benchmarks.pictures import draw_all
from benchmarks.reference_cases import CASES
from benchmarks.worked_problems import PROBLEMS


def main(folder=Path(__file__).parent / "output"):
    held = []
    print(f"{'':48}{'source':>14}{'ours':>16}{'difference':>12}")
    for case in [*CASES, destest, *PROBLEMS]:
        print(case.__doc__)
        for figure in case():
            held.append(figure.holds)
            name = figure.name.ljust(46 + figure.name.count("\N{COMBINING CIRCUMFLEX ACCENT}"))
            print(
                f"  {name}{figure.printed:>14}{figure.ours:16.9g}{figure.difference:+12.4%}"
                f"{'' if figure.holds else '  OFF'}"
            )
    draw_all(Path(folder))
    print(f"{sum(held)} of {len(held)} figures hold. The pictures are in {folder}.")
    return not all(held)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
