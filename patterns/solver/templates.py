"""The loops of a kernel, as text with gaps for a model's arithmetic. `codegen` fills them."""

PAD = 8  # cells before each line, the last of them a ghost; keeps cell 0 on a cache line
FLUSH_EVERY = 64  # steps between sweeps that zero values on their way to being subnormal, and slow
TINY = 1e-100

HEAD = """\
from __future__ import annotations
import numpy as np
from numba import njit
from numpy import uint64 as U

{functions}
@njit("void({signature})", cache=CACHE, nogil=True, error_model="numpy")
"""
_INPUTS = "f8[::1], f8[:, ::1], f8[:, :, ::1], f8[:, :, :, ::1], f8, b1, i8, i8"

# state: (2, substances, 1, padded cells), of which half `now` is current. The state is copied to
# out[slots[k], row] whenever `wait` runs down, and the edge-wide substances to wide_out[:, row].
LINE_SIGNATURE = (
    f"f8[:, :, :, ::1], i8, {_INPUTS}, f8[:, :, ::1], i8[:, ::1], f8[:, ::1], "
    "f8[:, :, ::1], f8[:, ::1], i8[::1], i8, i8, i8"
)
LINE = """\
def advance(state, now, wide, scalars, fields, moving, dt, periodic, first, steps,
            normals, neighbours, weights, out, wide_out, slots, row, wait, every):
    n = fields.shape[2]
    old = U(now)
    r = U(0)
    left = U({PAD} + (n - 1 if periodic else 0))
    right = U({PAD} + (0 if periodic else n - 1))
    for step in range(steps):
        new = U(1) - old
        for k in range(state.shape[1]):
            state[old, k, 0, {PAD} - 1] = state[old, k, 0, left]
            state[old, k, 0, U({PAD} + n)] = state[old, k, 0, right]
{means}
{before}
{update}
{after}
        old = new
        if (first + step + 1) % {FLUSH_EVERY} == 0:
            for k in range(state.shape[1]):
                for cell in range(n):
                    v = state[old, k, 0, U(cell + {PAD})]
                    state[old, k, 0, U(cell + {PAD})] = 0.0 if abs(v) < {TINY} else v
        wait -= 1
        if wait == 0:
            for k in range(state.shape[1]):
                if slots[k] >= 0:
                    slot = U(slots[k])
                    for cell in range(n):
                        out[slot, U(row), U(cell)] = state[old, k, 0, U(cell + {PAD})]
            for k in range(len(wide)):
                wide_out[k, row] = wide[k]
            row += 1
            wait = every
"""

# Takes the rows from `top` to `bottom` through several steps in one pass. Each step keeps just
# three lines, which stay in the cache, and trails the step before it by one row. source[j] is the
# row that lies at j - steps, wrapped round or mirrored.
SHEET_SIGNATURE = f"f8[:, :, :, ::1], i8, {_INPUTS}, f8[:, :, ::1], i8[::1], i8, i8"
SHEET = """\
def advance(state, now, wide, scalars, fields, moving, dt, periodic, first, steps,
            lines, source, top, bottom):
    n = fields.shape[2]
    old = U(now)
    left = U({PAD} + (n - 1 if periodic else 0))
    right = U({PAD} + (0 if periodic else n - 1))
    tiny = {TINY} if (first + steps) % {FLUSH_EVERY} == 0 else 0.0
{means}
    for j in range(top, bottom + 2 * steps):
        r = U(source[j])
        new = U(j % 3)
        for k in range(state.shape[1]):
            for cell in range(n):
                lines[new, k, U(cell + {PAD})] = state[old, k, r, U(cell + {PAD})]
            lines[new, k, {PAD} - 1] = lines[new, k, left]
            lines[new, k, U({PAD} + n)] = lines[new, k, right]
        for step in range(min(steps, (j - top) // 2)):
            at = j - step - 1
            r = U(source[at])
            up = U(3 * step + (at + 2) % 3)
            mid = U(3 * step + at % 3)
            down = U(3 * step + (at + 1) % 3)
            new = mid + U(3)
{before}
{update}
            for k in range(state.shape[1]):
                lines[new, k, {PAD} - 1] = lines[new, k, left]
                lines[new, k, U({PAD} + n)] = lines[new, k, right]
        if j - top >= 2 * steps:
            for k in range(state.shape[1]):
                for cell in range(n):
                    v = lines[new, k, U(cell + {PAD})]
                    state[U(1) - old, k, r, U(cell + {PAD})] = 0.0 if abs(v) < tiny else v
    step = 0
{outside}
{after}
"""

# Four running sums, because one would make each addition wait for the last.
MEAN = """\
s0 = s1 = s2 = s3 = 0.0
for line in range(state.shape[2]):
    for cell in range({PAD}, {PAD} + n - 3, 4):
        s0 += state[old, {k}, line, U(cell)]
        s1 += state[old, {k}, line, U(cell + 1)]
        s2 += state[old, {k}, line, U(cell + 2)]
        s3 += state[old, {k}, line, U(cell + 3)]
    for cell in range({PAD} + n - n % 4, {PAD} + n):
        s0 += state[old, {k}, line, U(cell)]
m{k} = ((s0 + s1) + (s2 + s3)) / (n * state.shape[2])
"""
