"""A DH table as the journey of one frame: four elementary moves for each joint."""

from dataclasses import dataclass

from kinematics.geometry.arrays import Array
from kinematics.geometry.rigid import screw, twist_exp
from kinematics.geometry.rotations import X, Y, Z
from kinematics.model.descriptions import DhTable
from kinematics.model.robot import Robot

_TWISTS = {
    "θ": screw(Z, 0 * Z),
    "d": screw(Z),
    "a": screw(X),
    "α": screw(X, 0 * Z),
    "β": screw(Y, 0 * Z),
}


@dataclass(frozen=True, eq=False)
class Step:
    joint: int
    symbol: str  # θ, d, a, α or β
    subscript: int
    value: float  # With the joint's own value added.
    start: Array  # The frame before it, in the world.

    @property
    def turns(self) -> bool:
        return self.symbol not in "da"

    @property
    def axis(self) -> int:
        return {"θ": 2, "d": 2, "β": 1}.get(self.symbol, 0)

    def at(self, share: float = 1.0) -> Array:
        T: Array = self.start @ twist_exp(_TWISTS[self.symbol] * self.value * share)
        return T


def dh_steps(robot: Robot, q: Array) -> list[Step]:
    """In order; empty for a robot that is not described by a DH table."""
    table, T, steps = robot.description, robot.T_world_base, []
    if not isinstance(table, DhTable):
        return []
    for index, (row, joint, value) in enumerate(
        zip(table.rows, robot.joints, q.tolist(), strict=True)
    ):
        values = {
            "θ": row.theta + value * (not joint.slides),
            "d": row.d + value * joint.slides,
            "a": row.a,
            "α": row.alpha,
            "β": row.beta,
        }
        for symbol in "αaβθd" if table.modified else "θdaαβ":
            if symbol != "β" or row.beta:
                steps.append(
                    Step(
                        index,
                        symbol,
                        index + 1 - (table.modified and symbol not in "θd"),
                        values[symbol],
                        T,
                    )
                )
                T = steps[-1].at()
    return steps
