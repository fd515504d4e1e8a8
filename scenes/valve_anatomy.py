"""The parts of a bivalve, each with its key: a venus from three sides, and a gaping cockle."""

from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

import shells

venus, cockle = shells.load("lioconcha-castrensis"), shells.load("cerastoderma-edule")
scars = replace(venus.form.scars, sinus=16, colour="#cbbd9f")
form = replace(venus.form, shared_record=True, scars=scars)
plain = shells.Shell(form=form, palette=replace(cockle.palette, layers=(), bands=()))
plain = replace(plain, material=venus.material).grow()
gaping = replace(cockle, form=replace(cockle.form, gape=16)).grow()

# A term, its key, where it is written and what it points to, as percentages of the panel.
OUTSIDE = [
    ("beak", "curl", (22, 8), (43, 17)),
    ("ligament", "ligament", (80, 9), (59.3, 19.5)),
    ("front end", "outline", (10, 84), (24, 60)),
    ("hind end", "outline", (90, 84), (77, 60)),
]
ABOVE = [
    ("lunule", "lunule", (14, 14), (32, 48)),
    ("escutcheon", "escutcheon", (86, 14), (66, 46.5)),
    ("ligament", "ligament", (86, 86), (53, 45.5)),
    ("depth of a valve", "expansion, plumpness", (20, 90), (44, 73)),
]
INSIDE = [
    ("lateral tooth", "teeth.front", (12, 12), (36.5, 28.3)),
    ("cardinal teeth", "teeth.cardinals", (50, 5), (46, 24)),
    ("hinge plate", "hinge", (88, 12), (57, 23.5)),
    ("muscle scar", "scars.front", (9, 68), (29, 50)),
    ("muscle scar", "scars.back", (91, 34), (70, 50)),
    ("pallial line", "scars.pallial", (18, 92), (42, 76.7)),
    ("pallial sinus", "scars.sinus", (86, 90), (60.7, 66)),
]
END = [
    ("keel", "keel", (12, 14), (33, 40)),
    ("ribs", "sculpture", (88, 20), (68, 45)),
    ("zigzag rim", "interlock", (12, 80), (45.5, 67)),
    ("gape", "gape", (86, 86), (50, 80)),
]
PANELS = [
    (plain, "aperture", OUTSIDE),
    (plain, "0:80", ABOVE),
    (plain.with_parts(plain.parts[1:2]), "0:-8", INSIDE),
    (gaping, "90:-10", END),
]

panels = []
for specimen, view, labels in PANELS:
    panel = shells.render(specimen, size=(800, 600), view=view, zoom=0.82, background="#1c1e22")
    draw, percent = ImageDraw.Draw(panel), panel.width / 100
    font = ImageFont.load_default(2.5 * percent)
    for term, key, place, target in labels:
        (x, y), (u, v) = ((a * percent, 0.75 * b * percent) for a, b in (place, target))
        start = x, y + (3.2 if v > y else -3.2) * percent
        draw.line([start, (u, v)], fill="#4fa3e0", width=round(percent / 4))
        draw.circle((u, v), percent / 2, fill="#4fa3e0")
        draw.text((x, y), term, fill="#f2f2f2", font=font, anchor="md")
        draw.text((x, y), key, fill="#8cc8f5", font=font, anchor="ma")
    panels.append(panel)

width, height = panels[0].size
plate = Image.new("RGB", (2 * width, 2 * height))
for index, panel in enumerate(panels):
    plate.paste(panel, (index % 2 * width, index // 2 * height))
Path("renders").mkdir(exist_ok=True)
plate.save("renders/valve_anatomy.jpg", quality=88)
