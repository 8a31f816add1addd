"""No job waits for the compiler once a worker has started."""

import json
import sys

from tests.servers import command

COUNT_SIGNATURES = """
import importlib, json, pkgutil
from numba.extending import is_jitted
import linkwright
from linkwright.compilation import cache, load_kernels

load_kernels(cache.AUTO), load_kernels(cache.PAPERS)
modules = [importlib.import_module(each.name) for each in pkgutil.walk_packages(linkwright.__path__, "linkwright.")]
kernels = [each for module in modules for each in vars(module).values() if is_jitted(each)]
print(json.dumps({f"{each.__module__}.{each.__name__}": len(each.signatures) for each in kernels}))
"""


def test_warming_up_loads_every_kernel_that_python_calls(compiled):
    done = command("-c", COUNT_SIGNATURES, program=sys.executable)
    assert done.returncode == 0, done.stderr
    signatures = json.loads(done.stdout)
    assert "linkwright.search.kernels.population.breeding.evolve" in signatures
    assert [name for name, count in signatures.items() if count != 1] == []
