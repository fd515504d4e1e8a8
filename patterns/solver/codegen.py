"""From a model's trees to the Python source of its kernel.

No text of the user's reaches the source: symbols become numbered variables, numbers are printed
afresh, and operations come from the parser's list. Operations keep their written order, so a kernel
gives the same bits as NumPy.
"""

import inspect
from dataclasses import dataclass
from textwrap import indent

import numpy as np

from ..equations.functions import POINTWISE
from ..equations.model import Model
from ..equations.parser import COMPARISONS, Tree, nodes, whole_power
from . import templates
from .templates import FLUSH_EVERY, PAD, TINY

# Inputs that are no parameters. Their names have spaces, so no model's symbol can be the same.
SIDE_WEIGHT, CORNER_WEIGHT = "weight of a side", "weight of a corner"  # in a 9-point stencil


def diffusion_input(substance: str) -> str:
    return f"diffusion of {substance}, in cells"


@dataclass(frozen=True)
class Variant:
    """All that a kernel depends on, besides its model. Values of parameters are no part of it.

    stencil: 3 for a row, 5 or 9 for a sheet, 0 for a mesh with lists of neighbours.
    scalars, fields, moving: the inputs that are the same in all cells, that vary with place, and
        that vary with place and time.
    """

    stencil: int
    scalars: tuple[str, ...]
    fields: tuple[str, ...]
    moving: tuple[str, ...]
    noisy: bool


def kernel_source(model: Model, variant: Variant) -> str:
    """A module that defines `advance`, given a global `CACHE`."""
    sheet = variant.stencil in (5, 9)
    writer = _Writer(model, variant)
    before, update, after = writer.before(), writer.update(), writer.after()
    calls = {n[0] for tree in model.trees.values() for n in nodes(tree) if isinstance(n, tuple)}
    means = map(writer.local.index, model.averaged)
    helpers = [POINTWISE[name] for name in sorted(calls & set(POINTWISE))]
    functions = "".join(
        f'@njit(error_model="numpy")\n{inspect.getsource(helper).replace("def ", "def _", 1)}\n'
        for helper in helpers
        if not isinstance(helper, np.ufunc)
    )
    outer, inner = (4, 12) if sheet else (8, 8)
    head = templates.HEAD.format(
        functions=functions,
        signature=templates.SHEET_SIGNATURE if sheet else templates.LINE_SIGNATURE,
    )
    return head + (templates.SHEET if sheet else templates.LINE).format(
        PAD=PAD,
        FLUSH_EVERY=FLUSH_EVERY,
        TINY=TINY,
        means=indent("".join(templates.MEAN.format(PAD=PAD, k=k) for k in means), " " * outer),
        before=indent(before, " " * inner),
        update=indent(update, " " * inner),
        outside=indent(before if after else "", " " * outer),
        after=indent(after, " " * outer),
    )


def reactions(model: Model) -> tuple[str, ...]:
    """The terms that get noise: those that are not built from other terms."""
    return tuple(name for name in model.terms if not model.needs([name]) & set(model.terms))


class _Writer:
    """Writes one assignment for each operation."""

    def __init__(self, model: Model, variant: Variant) -> None:
        self.model, self.variant, self.local = model, variant, list(model.diffusion)
        self.names = {name: f"u{k}" for k, name in enumerate(self.local)}
        for letter, group in zip(
            "wpfg", (model.edge_wide, variant.scalars, variant.fields, variant.moving), strict=True
        ):
            self.names |= {name: f"{letter}{k}" for k, name in enumerate(group)}
        self.lines: list[str] = []
        self.count = 0

    def before(self) -> str:
        """Inputs that hold for the whole of a step."""
        lines = ["when = U(step if len(scalars) > 1 else 0)"]
        lines += [f"p{k} = scalars[when, {k}]" for k in range(len(self.variant.scalars))]
        lines += [f"w{k} = wide[{k}]" for k in range(len(self.model.edge_wide))]
        return "\n".join(lines)

    def update(self) -> str:
        """One step of a line of cells.

        LLVM vectorises a loop only if it needs few checks that its arrays do not overlap. So many
        substances get a loop for each pair.
        """
        count = len(self.local)
        size = count if count * count * self.variant.stencil <= 81 or self.model.deficit else 2
        groups = [range(k, min(k + size, count)) for k in range(0, count, size)]
        return "\n".join(
            f"for cell in range(n):\n{indent(self.one_cell(g), ' ' * 4)}" for g in groups
        )

    def one_cell(self, group: range) -> str:
        self.lines = ["i = U(cell)", *(f"u{k} = {self.cell(k)}" for k in range(len(self.local)))]
        self.lines += [f"f{k} = fields[{k}, r, i]" for k in range(len(self.variant.fields))]
        self.lines += [f"g{k} = moving[step, {k}, r, i]" for k in range(len(self.variant.moving))]
        self.terms([self.local[k] for k in group], self.variant.noisy)
        for k in group:
            rate = f"{self.value(self.model.trees[self.local[k]])} + {self.diffusion(k)}"
            self.lines.append(f"n{k} = u{k} + dt * ({rate})")
        for name, payer in self.model.deficit.items():
            k = self.local.index(name)
            self.lines.append(f"n{self.local.index(payer)} += n{k} if n{k} < 0.0 else 0.0")
        for k in group:
            self.lines.append(
                f"{self.cell(k, line='new')} = {self.floored(self.local[k], f'n{k}')}"
            )
        return "\n".join(self.lines)

    def after(self) -> str:
        """One step of the edge-wide substances."""
        self.lines = []
        self.terms(list(self.model.edge_wide), noisy=False)
        for k, name in enumerate(self.model.edge_wide):
            new = self.assign(f"w{k} + dt * {self.value(self.model.trees[name])}")
            self.lines.append(f"wide[{k}] = {self.floored(name, new)}")
        return "\n".join(self.lines)

    def floored(self, name: str, value: str) -> str:
        # v - v is 0, unless v is infinite: the floor must not hide a run that has diverged.
        return (
            f"{value} - {value} if {value} < 0.0 else {value}"
            if name in self.model.floor
            else value
        )

    def cell(self, k: int, shift: int = 0, line: str = "mid") -> str:
        column = f"i + U({PAD + shift})"
        if self.variant.stencil in (5, 9):
            return f"lines[{line}, {k}, {column}]"
        return f"state[{'new' if line == 'new' else 'old'}, {k}, 0, {column}]"

    def diffusion(self, k: int) -> str:
        constant, stencil = self.names[diffusion_input(self.local[k])], self.variant.stencil
        left, right = self.cell(k, -1), self.cell(k, 1)
        if stencil == 0:
            self.lines += [
                f"l{k} = 0.0",
                "for near in range(neighbours.shape[1]):",
                f"    there = state[old, {k}, 0, U(neighbours[i, near] + {PAD})]",
                f"    l{k} += weights[i, near] * (there - u{k})",
            ]
            return f"{constant} * l{k}"
        if stencil == 3:
            flow = f"{constant} * ({left} + {right} - 2.0 * u{k})"
            if self.variant.noisy:  # what crosses a wall leaves one cell and enters the other
                slot = len(reactions(self.model)) + k
                for sign, beside, wall in (("+", left, "i"), ("-", right, "i + U(1)")):
                    size = f"np.sqrt(abs({constant} * ({beside} + u{k})))"
                    flow += f" {sign} {size} * normals[step, {slot}, {wall}]"
            return flow
        sides = f"{self.cell(k, 0, 'up')} + {self.cell(k, 0, 'down')} + {left} + {right}"
        if stencil == 5:
            return f"{constant} * ({sides} - 4.0 * u{k})"
        corners = " + ".join(
            f"({self.cell(k, shift, 'up')} + {self.cell(k, shift, 'down')})" for shift in (-1, 1)
        )
        parts = {self.names[SIDE_WEIGHT]: sides, self.names[CORNER_WEIGHT]: corners}
        return f"{constant} * ({' + '.join(f'{w} * ({s} - 4.0 * u{k})' for w, s in parts.items())})"

    def terms(self, rates: list[str], noisy: bool) -> None:
        needed, noise = self.model.needs(rates), reactions(self.model) if noisy else ()
        for name, tree in self.model.trees.items():
            if name in self.model.terms and name in needed:
                value = self.value(tree)
                if name in noise:
                    error = f"np.sqrt(abs({value})) * normals[step, {noise.index(name)}, i]"
                    value = self.assign(f"{value} + {error}")
                self.names[name] = value

    def value(self, tree: Tree) -> str:
        if not isinstance(tree, tuple):
            return self.names[tree] if isinstance(tree, str) else f"({tree!r})"
        operation = tree[0]
        if operation == "mean":
            return f"m{self.local.index(tree[1])}"
        values = [self.value(argument) for argument in tree[1:]]
        if power := whole_power(tree):
            product = " * ".join(values[:1] * abs(power))
            return self.assign(product if power > 0 else f"1.0 / ({product})")
        if operation in POINTWISE:
            function = POINTWISE[operation]
            prefix = "np." if isinstance(function, np.ufunc) else "_"
            return self.assign(f"{prefix}{function.__name__}({', '.join(values)})")
        if operation in COMPARISONS:
            return self.assign(f"1.0 if {values[0]} {operation} {values[1]} else 0.0")
        if operation == "neg":
            return self.assign(f"-{values[0]}")
        return self.assign(f" {'**' if operation == '^' else operation} ".join(values))

    def assign(self, expression: str) -> str:
        self.count += 1
        self.lines.append(f"e{self.count} = {expression}")
        return f"e{self.count}"
