"""Writes two frames with gsd.hoomd. The second differs only in step and positions, so gsd leaves the rest out of it."""

import sys

import gsd.hoomd

# Version 3 renamed the modes and the frame's class.
OLD = hasattr(gsd.hoomd, "Snapshot")

with gsd.hoomd.open(sys.argv[1], "wb" if OLD else "w") as trajectory:
    for step, x in ((0, 0), (70, -10)):
        frame = gsd.hoomd.Snapshot() if OLD else gsd.hoomd.Frame()
        frame.configuration.step = step
        frame.configuration.box = [100, 100, 0, 0, 0, 0]
        frame.particles.N = 2
        frame.particles.position = [[x, 2.5, 0], [20, -50, 0]]
        frame.particles.velocity = [[1, 0, 0], [0.5, -2, 0]]
        trajectory.append(frame)
