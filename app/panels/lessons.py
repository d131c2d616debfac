"""Lessons mode: the course."""

from PySide6.QtWidgets import QListWidget, QListWidgetItem

from app.lessons.files import lesson_titles, open_lesson
from app.lessons.player import go_to
from app.panels.base import Panel, described, label
from app.state.store import Store


class LessonsPanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.add(label("The course", "heading"))
        self.add(
            label("Click a lesson. Your own work waits until you leave it.", "faint", wrap=True)
        )
        self._list = self.add(
            described(QListWidget(), "lessons", "Click a lesson, or press Enter on it"), 1
        )
        self._list.addItems(
            [f"{number}.  {title}" for number, title in enumerate(lesson_titles().values(), 1)]
        )
        self._list.itemClicked.connect(self._begin)
        self._list.itemActivated.connect(self._begin)

    def _begin(self, item: QListWidgetItem) -> None:
        go_to(self.store, open_lesson(list(lesson_titles())[self._list.row(item)]))

    def refresh(self) -> None:
        place, course = self.store.lesson, list(lesson_titles())
        if place and place.lesson.id in course:
            self._list.setCurrentRow(course.index(place.lesson.id))
