"""Exported code in Python, with ``math`` and NumPy."""

from __future__ import annotations

import builtins
import keyword
import re
import textwrap
from collections.abc import Iterable, Sequence

from kinematics.model.expressions import Operator
from kinematics.symbolic.export.language import (
    INDENT,
    WIDTH,
    Constant,
    Function,
    Language,
    Lines,
    broken,
    indented,
    number,
)

_FROM_MATH = sorted({"pi", *(kind.value for kind in Operator if kind.isalnum())} - {"negate"})

_HELPERS = {
    "ik": '''
def ik(T):
    """Every solution for the tool's 4x4 pose T, a row each: shape (K, $dof), with K = 0 if none.

?point     T may be just a point (x, y, z). A whole pose keeps the solutions with its orientation.
    Angles are within half a turn of zero where whole turns change nothing. The joint limits
    are not applied. A solution must meet the goal to $solved_within, in radians and arm sizes.
    """
    goal = checked_goal(T)
    if np.abs(goal).max() > $furthest:
        return np.zeros((0, $dof))
    # A row for each branch: its signs, or which root it takes.
    $branches
    periodic = np.array($periodic)
    solutions = []
    for picks in branches.astype(int).tolist():
        q = solve_branch(goal, picks)
        if q is not None and not any(same_solution(q, other) for other in solutions):
            solutions.append(q - 2*pi * periodic * np.rint(q / (2*pi)))
    return np.reshape(solutions, (-1, $dof))
''',
    "solve_branch": '''
def solve_branch(goal, picks):
    """The branch's joint values if fk gives the goal back from them, and otherwise None."""
?pose     q = branch(goal, picks)
?point     T = goal if goal.ndim == 2 else np.column_stack([np.eye(3), goal])
?point     q = branch(T, picks)
    if q is None:
        return None
?corrected     q = newton(np.array(q), goal)
    return np.array(q) if np.abs(goal_error(q, goal)).max() < $solved_within else None
''',
    "solve_free_branch": '''
def solve_branch(goal, picks):
    """The branch's joint values if fk gives the goal back from them, and otherwise None.

    If an angle is free and a later step then fails, it is tried further and further each way.
    """
?point     T = goal if goal.ndim == 2 else np.column_stack([np.eye(3), goal])
    for attempt in range($free_tries):
        shift = (attempt + 1) // 2 * (-1)**attempt * 2*pi / $free_tries
?pose         q, free = branch(goal, picks, shift)
?point         q, free = branch(T, picks, shift)
        if q is not None:
?corrected             q = newton(np.array(q), goal)
?searches             if free:  # The rest of the goal may need one exact value.
?searches                 q = newton(np.array(q), goal)
            if np.abs(goal_error(q, goal)).max() < $solved_within:
                return np.array(q)
        if not free:
            break
    return None
''',
    "checked_goal": '''
def checked_goal(T):
    """The goal as an array. A rotation that was rounded becomes the nearest true rotation."""
    T = np.array(T, dtype=float)
    if not np.isfinite(T).all():
        raise ValueError("The goal must have only finite numbers.")
?point     if T.size == 3:
?point         return T.ravel()
    if T.shape != (4, 4):
?pose         raise ValueError("The goal must be a 4x4 pose.")
?point         raise ValueError("The goal must be a 4x4 pose or 3 numbers.")
    R = T[:3, :3]
    defect = np.abs(R.T @ R - np.eye(3)).max()
    if defect > $rounded_within or np.linalg.det(R) < 0 or not np.allclose(T[3], [0, 0, 0, 1]):
        raise ValueError("The goal must have a rotation at its top left, and 0 0 0 1 below.")
    if defect > $rigid_within:
        U, _, Vt = np.linalg.svd(R)
        T[:3, :3] = U @ Vt
    return T
''',
    "goal_error": '''
def goal_error(q, goal):
    """From the tool to the goal: a rotation vector in radians, then a step in arm sizes."""
    T, size = fk(q), $size
?point     if goal.ndim == 1:
?point         return (goal - T[:3, 3]) / size
    E = goal[:3, :3] @ T[:3, :3].T
    axis = np.array([E[2, 1] - E[1, 2], E[0, 2] - E[2, 0], E[1, 0] - E[0, 1]]) / 2
    sine = np.linalg.norm(axis)
    angle = atan2(sine, (np.trace(E) - 1) / 2)
    rotation = axis / sine * angle if sine > 0 else [angle, 0, 0]
    return np.concatenate([rotation, (goal[:3, 3] - T[:3, 3]) / size])
''',
    "newton": '''
def newton(q, goal):
    """From joint values that are nearly a solution, by damped Newton steps."""
    error = goal_error(q, goal)
    if np.abs(error).max() > $near_within:
        return q  # No solution is near: it would only be led to another branch's.
    joint_scale = np.array($joint_scale)
    damping, stalls = 0.1, 0
    for _ in range(80):
        cost = error @ error
        if cost <= $done_within**2 or stalls >= $patience:
            break
        J = jacobian(q) * joint_scale
        J[3:] /= $size
        J = J[-len(error):]
        normal = J.T @ J
        normal += (damping * min(cost, 1) + 1e-15 * (1 + np.trace(normal))) * np.eye($dof)
        trial = q + joint_scale * np.linalg.solve(normal, J.T @ error)
        left = goal_error(trial, goal)
        stalls = stalls + 1 if left @ left > $stalled_above * cost else 0
        if left @ left < cost:
            q, error, damping = trial, left, damping / 3
        else:
            damping = 10 * damping + 0.1 / cost**0.5
    return q
''',
    "same_solution": '''
def same_solution(a, b):
    """Whether they differ only by whole turns, as two branches do where they meet."""
    change = a - b
?geared     $coupling
?geared     change = coupling @ change  # Of each axis.
    revolute = np.array($revolute)
    change = np.where(revolute, (change + pi) % (2*pi) - pi, change / $size)
    return np.abs(change).max() < $same_within
''',
    "vanish": '''
def vanish(values, scale):
    """Whether all are zero, but for rounding. scale is how large they usually are."""
    return all(abs(value) < $free_within * scale for value in values)
''',
    "real_roots": '''
def real_roots(coefficients, half_angle):
    """In rising order. If half_angle, twice their arctangents: a lost degree is then pi."""
    largest, kept = np.abs(coefficients).max(), list(coefficients)
    while kept and abs(kept[0]) <= $no_degree_below * largest:
        del kept[0]
    roots, real = np.roots(kept), []
    for t in roots:
        # Rounding splits a repeated root widely, but leaves the mean of its parts where it was.
        mean = roots[np.abs(roots - t) < $split_within * (1 + abs(t)**2)].mean()
        if abs(np.polyval(kept, mean)) < $double_root_within * largest * (1 + abs(mean))**4:
            t = mean
        if abs(t.imag) <= $real_within * (1 + abs(t)**2):
            real.append(float(t.real))
    real.sort()
    if not half_angle:
        return real
    return [2 * atan(t) for t in real] + [pi] * (len(coefficients) - len(kept))
''',
}


class Python(Language):
    reserved = frozenset({*keyword.kwlist, *dir(builtins), *_FROM_MATH, "np", "math", *_HELPERS})
    helpers = _HELPERS
    comment_mark, power, true, false = "#", "**", "True", "False"

    def assign(self, name: str, value: str) -> Lines:
        if len(name) + len(value) < WIDTH - 3:
            return [f"{name} = {value}"]
        return [f"{name} = (", *indented(broken(value)), ")"]

    def entry(self, array: str, *index: int) -> str:
        return f"{array}[{', '.join(map(str, index))}]"

    def row(self, entries: Iterable[str]) -> str:
        return f"[{', '.join(entries)}]"

    def matrix(self, name: str, rows: Sequence[Sequence[str]]) -> Lines:
        lines = (f"{self.row(row)}," for row in rows)
        return [f"{name} = np.array([", *indented(lines), "], dtype=float)"]

    def columns(self, name: str, columns: Sequence[Sequence[str]]) -> Lines:
        lines = [f"{name} = np.zeros(({len(columns[0])}, {len(columns)}))"]
        for j, column in enumerate(columns):
            if len(whole := f"{name}[:, {j}] = {self.row(column)}") <= WIDTH:
                lines.append(whole)
            else:
                entries = (line for entry in column for line in broken(f"{entry},"))
                lines += [f"{name}[:, {j}] = [", *indented(entries), "]"]
        return lines

    def unpack(self, names: Sequence[str], vector: str) -> Lines:
        targets = ", ".join(names)
        if len(names) == 1 or len(targets) > WIDTH / 2:
            targets = f"[{targets}]"
        first, *rest = broken(f"{targets} = np.ravel({vector}).tolist()")
        return [first, *indented(rest)]

    def cases(self, cases: Sequence[tuple[str | None, Lines]]) -> Lines:
        lines: Lines = []
        for condition, body in cases:
            opening = "else" if condition is None else f"{'elif' if lines else 'if'} {condition}"
            lines += [f"{opening}:", *indented(body)]
        return lines

    def negated(self, call: str) -> str:
        return f"not {call}"

    def give_up(self, results: Sequence[str]) -> str:
        return f"return {', '.join(['None', *results[1:]])}"

    def too_few(self, vector: str, pick: str) -> str:
        return f"len({vector}) < {pick}"

    def picked(self, vector: str, pick: str) -> str:
        return f"{vector}[{pick} - 1]"

    def function(self, function: Function) -> str:
        summary = textwrap.wrap(f'"""{function.summary}"""', WIDTH)
        lines = [*summary, *function.body, f"return {', '.join(function.results)}"]
        return "\n".join(
            [f"def {function.name}({', '.join(function.arguments)}):", *indented(lines)]
        )

    def file(
        self, about: Lines, constants: Sequence[Constant], parts: Sequence[str], has_ik: bool
    ) -> str:
        code = "\n\n\n".join(parts)
        used = [name for name in _FROM_MATH if re.search(rf"\b{name}\b", code)]
        # The first two lines could name an encoding, so no text of the user's is in them.
        head = [
            '"""The kinematics of one arm, written by Elbowroom. It needs only math and NumPy.',
            "",
            f"{INDENT}T = fk(q)          the tool's 4x4 pose in the world",
            f"{INDENT}J = jacobian(q)    angular rows first, along the world's axes",
            *[f"{INDENT}Q = ik(T)          a row for each solution"] * has_ik,
            '"""',
            "",
            *about,
            "",
            *[f"from math import {', '.join(used)}", ""] * bool(used),
            "import numpy as np",
            *["", "# The arm's parameters."] * bool(constants),
            *(f"{c.name} = {number(c.value)}  # {c.remark}" for c in constants),
        ]
        return "\n".join(head) + f"\n\n\n{code}\n"
