"""Reads every frame of each GSD file with gsd.hoomd, and prints a line of JSON for each file."""

import json
import sys

import gsd.hoomd

# Version 3 renamed the modes.
MODE = "rb" if hasattr(gsd.hoomd, "Snapshot") else "r"

for path in sys.argv[1:]:
    with gsd.hoomd.open(path, MODE) as trajectory:
        file, frames = trajectory.file, list(trajectory)
        report = {
            "version": list(file.gsd_version),
            "application": file.application,
            "steps": [int(frame.configuration.step) for frame in frames],
        }
        if frames:
            last = frames[-1]
            report.update(
                scenario=file.read_chunk(0, "boids/scenario").tobytes().decode(),
                dimensions=int(last.configuration.dimensions),
                box=last.configuration.box.tolist(),
                positions=last.particles.position.ravel().tolist(),
                velocities=last.particles.velocity.ravel().tolist(),
                ids=last.log["particles/id"].tolist() if "particles/id" in last.log else None,
            )
        print(json.dumps(report))
