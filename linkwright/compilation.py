"""Compiles a group of kernels. Run as a module, it leaves the compiler's memory behind."""

import sys

from linkwright.local import load_kernels

if __name__ == "__main__":
    load_kernels(*sys.argv[1:])
