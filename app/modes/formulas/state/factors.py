"""Going to where a factor of det J vanishes, and which factors vanish now."""

from dataclasses import dataclass
from functools import lru_cache

from app.modes.formulas.state.options import Part
from app.modes.formulas.state.sheets import prepared
from app.state.moves import with_q
from app.state.scene import Scene
from app.state.store import Animation, Store
from kinematics import Robot, symbolic
from kinematics.geometry import Array
from kinematics.symbolic import Factor, LostMotion

MOVE_S = 0.8
VANISHES_BELOW = 1e-7  # Of the factor's usual size: above what a scene file's digits leave.


def zero_factors(store: Store) -> dict[int, Factor]:
    """By their indices, while the factors are shown."""
    made = prepared(store, Part.SINGULARITIES)
    return _zero_factors(store.scene, made.sheet.factors) if made else {}


@lru_cache(maxsize=2)
def _zero_factors(scene: Scene, factors: tuple[Factor, ...]) -> dict[int, Factor]:
    return {
        index: factor
        for index, factor in enumerate(factors)
        if abs(factor.zeros.values(scene.q)) <= VANISHES_BELOW * factor.zeros.usual_size
    }


def lost_motions(store: Store) -> tuple[LostMotion, ...]:
    return _lost_motions(store.scene, tuple(zero_factors(store).values()))


@lru_cache(maxsize=2)
def _lost_motions(scene: Scene, factors: tuple[Factor, ...]) -> tuple[LostMotion, ...]:
    return symbolic.lost_motions(factors, scene.q)


def go_to_zero(store: Store, factor: Factor) -> None:
    """Smoothly, and as one step to undo."""
    scene, found = store.scene, factor.nearest_zero(store.scene.q)
    if found is None:
        words = f"No configuration was found at which the {factor.name} factor is zero."
        store.edit(scene, words, warning=True)
        return
    inside = scene.arm.inside(found.q)
    beyond = [joint.name for joint, ok in zip(scene.robot.joints, inside, strict=True) if not ok]
    words = f"The {factor.name} factor is zero here."
    if beyond:
        words = f"The {factor.name} factor is zero only beyond the limit of {' and '.join(beyond)}."
    if abs(found.q - scene.q).max() == 0:
        store.edit(scene, words, warning=bool(beyond))
    else:
        store.begin_drag(
            Animation(_Move(scene.robot, scene.q, found.q, words, bool(beyond)).advance)
        )


@dataclass(eq=False)
class _Move:
    robot: Robot
    start: Array
    end: Array
    words: str
    warning: bool
    share: float = 0.0

    def advance(self, store: Store, seconds: float) -> None:
        self.share = share = min(self.share + seconds / MOVE_S, 1.0)
        if store.scene.robot is self.robot:
            q = self.end + (1 - share**2 * (3 - 2 * share)) * (self.start - self.end)
            store.edit(with_q(store.scene, q), self.words * (share == 1), warning=self.warning)
        if share == 1 or store.scene.robot is not self.robot:
            store.end_drag()
