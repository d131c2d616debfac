"""For an arm without a worked closed form: why not, and what the program does instead."""

from __future__ import annotations

from kinematics.ik.dispatch import structure
from kinematics.ik.method import Method
from kinematics.ik.solver_choice import choose_solver
from kinematics.model.robot import Robot
from kinematics.model.task import task_space
from kinematics.symbolic.blocks import Formula, Paragraph
from kinematics.symbolic.inverse.worked import WorkedIk, WorkedStep

_ELIMINATION = (
    "It eliminates all the joints but one (Raghavan and Roth, 1993), which leaves a square matrix "
    "that is quadratic in $t$, the tangent of half that joint's angle. The matrix must be singular, "
    "so the roots are found as eigenvalues. Newton's method polishes each."
)


def without_closed_form(robot: Robot, position_only: bool) -> WorkedIk:
    found = structure(robot)
    why, formula = _why(robot, position_only)
    instead = [_instead(robot)]
    if found.complete:
        each = " for each such value" * bool(found.redundancy)
        instead.append(
            Paragraph(
                (f"That lists every isolated solution: at most {found.max_solutions}{each}.",)
            )
        )
    else:
        instead.append(Paragraph(("That can miss solutions, and the result says so.",)))
    method = r"\det(A t^{2} + B t + C) = 0" if found.method == Method.ELIMINATION else "T(q) = T"
    if not found.complete:
        method = r"q \leftarrow q + J^{+} e"
    steps = (
        WorkedStep("Why there is no closed form here", (Paragraph.of(why), Formula((formula,)))),
        WorkedStep("What the program does instead", (instead[0], Formula((method,)), instead[1])),
    )
    return WorkedIk(robot, steps, position_only, {}, _refusal=why.replace("$", ""))


def _why(robot: Robot, position_only: bool) -> tuple[str, str]:
    rank, n = task_space(robot.chain).rank(position_only), robot.dof
    equation = "p(q) = p" if position_only else "T(q) = T"
    if rank < n:
        return (
            f"The arm is redundant: it has {n} joints, but its tool has only {rank} "
            f"degree{'s' * (rank != 1)} of freedom. A goal in reach has, in general, infinitely many "
            "solutions, so no formula in the goal alone can list them.",
            rf"\dim \{{q : {equation}\}} = {n} - {rank} = {n - rank}",
        )
    if len(robot.links) > n:
        return (
            "Some of its axes follow other joints, so each of those joints appears in several "
            "places, and they cannot be found one at a time by the methods of this sheet.",
            equation,
        )
    choice = choose_solver(robot.chain, position_only)
    if choice is not None and choice.method is Method.CLOSED_FORM:
        return (
            "The solver has a closed form for this arm or for one very near it, but this sheet finds "
            "no order in which its joints follow, one or two at a time, from well-conditioned "
            "equations.",
            equation,
        )
    why = (
        "No three consecutive revolute axes meet in a point or are parallel, as Pieper's method "
        "needs, and this sheet finds no other way to separate the joints."
    )
    if n == 6:
        why += (
            " Eliminating all the joints but one leaves a polynomial, of degree "
            f"{structure(robot).max_solutions} at most, and beyond degree 4 there is no general "
            "formula for the roots."
        )
    return why, equation


def _instead(robot: Robot) -> Paragraph:
    found = structure(robot)
    parts: list[str] = []
    if found.redundancy:
        held = " and ".join(
            "the swivel angle" if p.joint is None else p.name for p in found.redundancy
        )
        parts.append(f"It holds {held} at a chosen value, which leaves finitely many solutions. ")
    if found.method == Method.ELIMINATION:
        virtual = robot.dof < 6 and not found.redundancy
        parts.append("It adds virtual joints, which must come out as zero, to make six. " * virtual)
        return Paragraph((*filter(None, parts), *Paragraph.of(_ELIMINATION).parts))
    if found.complete:
        parts.append("It evaluates a closed form in numbers, and checks each result:")
    else:
        parts.append("It iterates from many starts, by damped least squares on the pose error:")
    return Paragraph(tuple(parts))
