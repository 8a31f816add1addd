"""What a build costs in processor time, beside a default four-bar job in this process.

./run python -m benchmarks.builds
"""

import statistics
import time
from contextlib import suppress

import linkwright
from benchmarks.common import geometric_mean, print_heading, print_row
from benchmarks.costs import PATHS
from linkwright.compilation import load_kernels
from tests.designs_to_build import PLANTED, planted_design

DESIGNS = 20
VARIANTS = {
    "JSON": {},
    "DXF": {"format": "dxf"},
    "SVG": {"format": "svg"},
    "3MF": {"format": "3mf"},
    "MJCF": {"format": "mjcf"},
    "Stack": {"format": "stack"},
    "Too wide": {"link_width": 900, "pin_diameter": 300},
}


def processor_seconds(function, *arguments, **keywords):
    began = time.process_time()
    function(*arguments, **keywords)
    return time.process_time() - began


def build_or_refuse(design, options):
    """A refusal includes the search for a width that works."""
    with suppress(linkwright.InputError):
        linkwright.build(design, **options)
        assert "link_width" not in options


def main():
    load_kernels()
    for options in VARIANTS.values():  # the first call imports the libraries
        build_or_refuse("jansen", options)
    job = geometric_mean(
        statistics.median(processor_seconds(linkwright.solve, path, seed=seed) for seed in range(3)) for path in PATHS
    )
    print(f"A default four-bar job takes {job:.2f} s. In such jobs, the median and the worst of {DESIGNS} designs:\n")
    print_heading("Linkage", *VARIANTS)
    for kind in PLANTED:
        designs = [planted_design(kind, seed) for seed in range(DESIGNS)]
        costs = [
            [processor_seconds(build_or_refuse, each, options) / job for each in designs]
            for options in VARIANTS.values()
        ]
        print_row(kind, *(f"{statistics.median(ratios):.2f}, {max(ratios):.2f}" for ratios in costs))


if __name__ == "__main__":
    main()
