"""One whelk and one cockle: ideal, live-taken, worn and beach-worn."""

from dataclasses import replace

import shells
from shells import Wear

STAGES = {
    "Ideal": dict.fromkeys(("ink", "history", "lining", "wear")),
    "Wear 0": {"wear": Wear(amount=0, periostracum=0.8)},
    "Wear 0.5": {"wear": Wear(amount=0.5, periostracum=0.3)},
    "Wear 1, drilled": {"wear": Wear(amount=1, periostracum=0, dirt=0.6, drilled=True)},
}
pair = [shells.load(name) for name in ("buccinum-undatum", "cerastoderma-edule")]
eight = [replace(shell, **tables) for shell in pair for tables in STAGES.values()]
scene = shells.Scene(eight, sizes="equal", columns=4, labels=[""] * 4 + list(STAGES))
shells.render(scene, "renders/wear.jpg", size=(1600, 1000))
