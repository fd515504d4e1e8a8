"""Outgrowths of the lip: open spines, fronds with scales, a fingered wing, and rimmed holes."""

from dataclasses import replace

import shells
from shells.geometry import Cords, Ribs, Scales, Spines

rows = {"count": 14, "along": (0.05, 0.6)}
sculpture = (
    Ribs(per_turn=3, phase=0.08, height=2.5, width=0.25, along=(0, 0.7)),
    Cords(height=0.7, **rows),
    Scales(per_turn=48, height=0.7, turns=(-1.5, -0.03), **rows),
    Spines(
        per_turn=3, phase=0.07, at=(0.14, 0.24, 0.32, 0.4, 0.5, 0.59), radius=3.8, opening=150,
        length=(30, 16, 20, 16, 20, 15), branches=5, curl=25, hook=30, irregularity=0.4,
    ),
)  # fmt: skip
trophon = shells.load("trophon-plicatus")
fronded = replace(trophon, name="Fronds", form=replace(trophon.form, sculpture=sculpture))

comb, foot, ormer = map(
    shells.load, ("murex-pecten", "aporrhais-pespelecani", "haliotis-tuberculata")
)
plate = [comb, fronded, foot, ormer]
shells.render(plate, "renders/spines_and_wings.jpg", size=(1800, 700), sizes="equal", columns=4)
