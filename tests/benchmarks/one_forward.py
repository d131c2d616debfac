"""Times single calls of ``forward``, with whichever ``kinematics`` is first on the path.

For each robot's name that it reads, it prints the processor's seconds for one call.
"""

import sys
import time

import numpy as np

import kinematics as kin

if __name__ == "__main__":
    for line in sys.stdin:
        robot = kin.load_robot(line.strip())
        configurations = list(np.random.default_rng(0).uniform(*robot.span, (300, robot.dof)))
        kin.forward(robot, robot.home)
        began = time.process_time()
        for q in configurations:
            kin.forward(robot, q)
        print((time.process_time() - began) / len(configurations), flush=True)
