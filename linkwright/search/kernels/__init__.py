"""The compiled search. It interprets a chain as data, so one compilation serves every linkage.

Points are complex numbers. Lengths are in units of the problem's size, measured from the targets' centre, and angles
are radians from +x. Kernels allocate nothing: they work in a `Workspace`. The modules that only declare data (`goal`,
`candidates` and `workspace`) can be imported without numba. Each folder builds on those before it: `compiler`,
`kinematics`, `terms`, `quantities`, `solver` and `population`.
"""
