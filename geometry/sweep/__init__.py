"""A coil's wall, from its generating curve to its mesh.

The smooth surface is made in stages. Each is an immutable value, built from those before it:

    Placement -> Lip -> Apex -> Motion -> Lead -> Lining      (together, a Sweep)
    Sweep -> Contact -> SculpturedSurface -> the mesh

`arc` runs from 0 to 1 over the whole generating curve, hidden part included, and `edge` over the
outer lip alone. A point is `local` when it is (outward, up, forward) in the half-plane of its
`angle`, which is in revolutions and differs from its `turn` where the lip leads or lags. Every coil
here is right-handed, and in the units of its curve.
"""
