"""The scenes that undo and redo lead to."""

from dataclasses import dataclass, field

from app.state.scene import Scene

UNDO_STEPS = 500


@dataclass(eq=False)
class History:
    past: list[Scene] = field(default_factory=list)
    future: list[Scene] = field(default_factory=list)

    def remember(self, scene: Scene) -> None:
        self.past.append(scene)
        del self.past[1:-UNDO_STEPS]  # The very first stays, so undoing everything restores it.
        self.future.clear()

    def travel(self, present: Scene, back: bool) -> Scene | None:
        source, destination = (self.past, self.future) if back else (self.future, self.past)
        if not source:
            return None
        destination.append(present)
        return source.pop()
