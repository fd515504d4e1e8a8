"""One whelk and one cockle: ideal, live-taken, worn and beach-worn."""

import shells
from shells.files import override

IDEAL = dict.fromkeys(("ink", "history", "lining", "wear"), False)
STAGES = {
    "Ideal": IDEAL,
    "Wear 0": {"wear.amount": 0, "wear.periostracum": 0.7},
    "Wear 0.5": {"wear.amount": 0.5, "wear.periostracum": 0.3},
    "Wear 1, drilled": {"wear.amount": 1, "wear.periostracum": 0, "wear.drilled": True},
}
pair = [shells.load(name) for name in ("buccinum-undatum", "cerastoderma-edule")]
eight = [override(shell, keys) for shell in pair for keys in STAGES.values()]
labels = [""] * 4 + list(STAGES)
shells.render(
    eight,
    "renders/wear.jpg",
    view="150:0",
    sizes="equal",
    columns=4,
    labels=labels,
    size=(1600, 1000),
)
