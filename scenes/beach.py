"""A strand line of 200 individuals of ten species, from freshly cast up to long weathered."""

from dataclasses import replace

import numpy as np

import shells

NAMES = [
    "babylonia-japonica", "cerastoderma-edule", "nucella-lapillus", "conus-ebraeus",
    "neritina-virginea", "natica-undulata", "strigilla-carnaria", "cypraea-ziczac",
    "cypraea-diluculum", "clithon-oualaniensis",
]  # fmt: skip
kinds = [shells.load(name) for name in NAMES]
random = np.random.default_rng(4)

# Each is thrown down near the tide mark, again and again until it lies clear of the others.
beach, places, taken = [], [], np.empty((0, 3))
while (seed := len(beach)) < 200:
    shell, x = kinds[seed // 20], random.uniform(-400, 400)
    y = 0.15 * x + 40 * np.sin(x / 100) + random.triangular(-200, 0, 200)
    radius = 0.52 * shell.form.length
    if (np.hypot(*(taken[:, :2] - (x, y)).T) > taken[:, 2] + radius).all():
        worn = replace(shell, wear=shells.Wear(amount=random.beta(1.2, 2.5)))
        beach.append(worn.with_seed(seed))
        places.append((x, y, random.uniform(0, 360), random.random() < 0.35))
        taken = np.vstack([taken, (x, y, radius)])

sun = shells.Lamp(-45, 10, strength=1.25, colour="#fff8ee", size=6)
scene = shells.Scene(beach, layout="floor", places=places, view="0:52", lamps=[sun], ambient=2)
shells.render(
    scene, "renders/beach.jpg", size=(2400, 1350), zoom=1.1, background="#b39260", quality="draft"
)
