"""The compiled core of `auto`.

Points are complex numbers. Lengths are in sizes, measured from the targets' centre, and crank angles are radians from
the frame. Kernels allocate nothing: they work on a `Bench`. Importing this package and `layout` does not import numba.
"""
