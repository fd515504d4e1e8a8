"""The right side of a growth film: the flat record, and the concentrations along the lip."""

import numpy as np
from PIL import Image, ImageDraw

from ..rendering.lettering import draw_text, text_extent
from ..rendering.studio import Colour
from ..specimen import Specimen
from ..texturing.record_map import RecordMap

BESIDE = 0.54  # fraction of the width that is left for the shell
LIP: Colour = (40, 196, 214)  # marks the growing edge, in a colour that no pigment has
_CURVES: tuple[Colour, ...] = ((226, 118, 50), (96, 146, 224), (96, 170, 104), (186, 112, 192))
_SQUEEZE = 2.0  # the most by which the record is shortened to fit; a longer one scrolls


class Panel:
    """Time runs down the record, and its cells line up with the curves beneath it."""

    def __init__(
        self, adult: Specimen, first_turn: float, size: tuple[int, int], foot: float, ink: Colour
    ) -> None:
        """foot: the fraction of the height that a caption takes."""
        shell, record = adult.shell, adult.record
        assert record is not None and shell.pattern is not None
        chart = shell.form.chart()
        self.size, self.ink = size, ink
        self.left, self.width = round(0.58 * size[0]), round(0.37 * size[0])
        height = size[1] * (1 - foot)
        self.top, self.height = round(0.11 * height), round(0.5 * height)
        self.graph = round(0.705 * height), round(0.94 * height)
        self.em = min(height / 34, self.width / 22)

        self.record_map = RecordMap(record, shell.pattern.discard, shell.mapping, chart)
        self.first_turn = first_turn = max(first_turn, self.record_map.first_turn)
        low, high = shell.mapping.along
        self.edges = np.linspace(low, high, 2 * self.width)
        natural = -first_turn * float(chart.travel(np.zeros(1))[0]) / (high - low) * self.width
        rows = int(np.clip(natural / _SQUEEZE, self.height, 40 * self.height))
        self.turns = np.linspace(first_turn, 0, 2 * rows)
        palette = shell.palette.fitted(record)
        across = self.record_map.across_of_edge(self.edges)[None]
        self.record = Image.new("RGB", (self.width, rows))
        for start in range(0, 2 * rows, 256):
            turns = self.turns[start : start + 256]
            fields = {
                name: self.record_map.grid(name, turns, self.edges) for name in palette.substances
            }
            colours = np.broadcast_to(
                palette.colour(fields, across), (len(turns), len(self.edges), 3)
            )
            self.record.paste(Image.fromarray(colours).reduce(2), (0, start // 2))
        some = self.turns[:: max(1, rows // 100)]
        self.peaks = {
            name: max(
                float(np.percentile(self.record_map.grid(name, some, self.edges), 99.7)), 1e-12
            )
            for name in list(record.substances)[: len(_CURVES)]
        }

    def at(self, turn: float) -> Image.Image:
        """A transparent frame with the panel as it is when the lip has reached `turn`."""
        image = Image.new("RGBA", self.size)
        draw = ImageDraw.Draw(image)
        right, em = self.left + self.width - 1, self.em
        draw.rectangle((self.left, self.top, right, self.top + self.height - 1), (*self.ink, 22))
        laid = max(1, round(self.record.height * (1 - turn / self.first_turn)))
        window = self.record.crop((0, max(0, laid - self.height), self.width, laid))
        image.paste(window, (self.left, self.top))
        lip = self.top + window.height
        draw.rectangle((self.left, lip, right, lip + round(em / 12)), LIP)
        image.paste(self._curves(turn), (self.left, self.graph[0]))

        draw_text(image, "The record, laid flat", self.left, self.top - 1.7 * em, em, self.ink, 0)
        heading = "Concentrations along the lip"
        draw_text(image, heading, self.left, self.graph[0] - 1.7 * em, em, self.ink, 0)
        lane = (self.graph[1] - self.graph[0]) / len(self.peaks)
        for index, name in enumerate(self.peaks):
            y = self.graph[0] + (index + 0.5) * lane - 0.7 * em
            size = em * min(1.0, 2.2 / text_extent(name)[0])
            draw_text(image, f"*{name}*", self.left - 0.45 * em, y, size, _CURVES[index], 1)
        return image

    def _curves(self, turn: float) -> Image.Image:
        """A lane for each substance, from 0 to its usual peak. Drawn double size, to be smooth."""
        width, height = 2 * self.width, 2 * (self.graph[1] - self.graph[0])
        graph = Image.new("RGBA", (width, height))
        draw = ImageDraw.Draw(graph)
        lane = height / len(self.peaks)
        for index, (name, peak) in enumerate(self.peaks.items()):
            values = self.record_map.grid(name, np.array([turn]), self.edges)[0] / peak
            base = (index + 1) * lane - 2
            curve = list(enumerate((base - lane * np.clip(0.8 * values, 0, 0.9)).tolist()))
            draw.polygon([(0, base), *curve, (width, base)], (*_CURVES[index], 90))
            draw.line(curve, _CURVES[index], max(2, round(self.em / 6)))
        return graph.reduce(2)
