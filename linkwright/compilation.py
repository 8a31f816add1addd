"""Compiles a group of kernels. Run as a module, it leaves the compiler's memory behind."""

import gc
import sys

from linkwright.local import load_kernels

if __name__ == "__main__":
    gc.set_threshold(500_000)  # at the usual one, the collector takes a seventh of the time
    load_kernels(*sys.argv[1:])
    gc.freeze()  # which spares the interpreter a last walk over all that the compiler made
