"""The welcome at the first start, and capturing a scene as a lesson's step."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QLineEdit, QPlainTextEdit, QWidget

from app.lessons.files import SUFFIX, append_step
from app.panels.base import Choice, described
from app.panels.dialogs import Answers, ask_where_to_save
from app.state.store import Store
from app.window.files import Files
from app.window.forms import show_form


def welcome(window: QWidget, store: Store, files: Files) -> None:
    def then(run: Callable[[], object], dialog: QDialog) -> None:
        dialog.close()
        run()

    robots = window.findChild(Choice, "robot")
    ways: Answers = {
        "Take a lesson": partial(store.configure, mode="lessons"),
        "Choose a robot": robots.showPopup if robots else store.changed,
        "Type a DH table": files.new,
        "Open a file…": files.ask_to_open,
        "Just look around": store.changed,
    }
    intro = (
        "Drag the tool's arrows or a joint's slider, and every other solution follows as a ghost. "
        "Where would you like to begin?"
    )
    show_form(
        window,
        "Welcome to Elbowroom",
        {},
        {text: partial(then, run) for text, run in ways.items()},
        intro,
    )


def capture_step(window: QWidget, store: Store, files: Files) -> None:
    scene, options = store.scene, store.with_view()
    title = described(QLineEdit(), "step-title", "The step's heading")
    text = described(QPlainTextEdit(tabChangesFocus=True), "step-text", "Two or three sentences")
    formula = described(
        QLineEdit(placeholderText=r"x = <<px>>"),
        "step-formula",
        "LaTeX; <<name>> is a present number",
    )
    text.setMinimumWidth(440)

    def add(dialog: QDialog, path: Path) -> None:
        words = {"title": title.text(), "text": text.toPlainText(), "formula": formula.text()}
        number = append_step(path, words, scene, options)
        files.remember(str(path))
        store.tell(f"Step {number} was added to {path}")
        dialog.close()

    def choose(dialog: QDialog) -> None:
        last = next((path for path in files.recent if path.endswith(SUFFIX)), "")
        ask_where_to_save(
            dialog,
            "A new lesson, or one to add to",
            "my lesson",
            {SUFFIX: "Lesson"},
            partial(add, dialog),
            last,
        )

    fields = {"&Title": title, "Te&xt": text, "&Formula": formula}
    show_form(
        window,
        "Capture this scene as a step",
        fields,
        {"Add to a lesson…": choose, "Cancel": QDialog.close},
    )
