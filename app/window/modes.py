"""The modes, each with its own panel."""

from app.panels.build import BuildPanel
from app.panels.jog import JogPanel
from app.panels.lessons import LessonsPanel
from app.panels.solve import SolvePanel
from app.panels.tabs import Page
from app.panels.workspace import WorkspacePanel

MODES = {
    "jog": Page("Jog", "The teach pendant, programs and obstacles", JogPanel),
    "solve": Page("Solve", "Every inverse solution at the gizmo", SolvePanel),
    "workspace": Page("Workspace", "Where the arm can reach, and how", WorkspacePanel),
    "build": Page("Build", "Edit the robot's table", BuildPanel),
    "lessons": Page("Lessons", "A course in twenty lessons", LessonsPanel),
}
