"""The exported ``fk`` and ``jacobian``: the sheet's formulas, or frame by frame if those are long."""

from __future__ import annotations

from kinematics.model.expressions import Expression, Operation, names_in
from kinematics.model.forward import JacobianFrame
from kinematics.model.robot import Robot
from kinematics.symbolic.chains import chain_of
from kinematics.symbolic.export.body import Body
from kinematics.symbolic.export.language import Function
from kinematics.symbolic.inverse.program import Assign
from kinematics.symbolic.lengths import size_of
from kinematics.symbolic.moves import matrix_of
from kinematics.symbolic.names import Names
from kinematics.symbolic.trees import Trees
from kinematics.symbolic.twists import jacobian_of
from kinematics.symbolic.unrolled import Stage, StraightLine, straight_line

MOST_NESTED_AXES = 8
LONGEST_ENTRY = 80  # In names, cosines and sines: four lines or so.


def forward_program(robot: Robot) -> tuple[StraightLine, dict[str, int]]:
    """With the axis, from 1, of each angle whose cosine and sine have no name yet."""
    if len(robot.links) > MOST_NESTED_AXES:
        return straight_line(robot), {}
    names = Names(robot)
    chain = chain_of(names)
    chain = chain.in_joints if len(robot.links) > robot.dof else chain
    T, J = matrix_of(chain.moves), jacobian_of(chain, JacobianFrame.WORLD)
    if max(map(size_of, (*T, *J))) > LONGEST_ENTRY:
        return straight_line(robot), {}
    tree = Trees(names.values)
    variables = tuple(Assign(x.name, tree(value)) for x, value in names.definitions.items())
    program = StraightLine(
        {symbol.name: value for symbol, value in names.values.items()},
        {symbol.name: names.quantities[symbol] for symbol in names.values},
        tuple(q.name for q in names.q),
        (Stage("Each axis's own variable.", variables),),
        tuple(tuple(map(tree, row)) for row in T.tolist()),
        tuple(tuple(map(tree, row)) for row in J.tolist()),
    )
    return program, {symbol.name: axis + 1 for symbol, axis in names.axes.items()}


def fk_function(body: Body, program: StraightLine) -> Function:
    _prepare(body, program, [entry for row in program.T for entry in row])
    rows = [[body.code(entry) for entry in row] for row in program.T]
    body.paragraph("The tool's rotation, column by column, and its position.")
    for j in range(4):
        for i in range(3):
            if isinstance(program.T[i][j], Operation):
                name = f"r {i + 1}{j + 1}" if j < 3 else f"p _{'xyz'[i]}"
                body.assign(name, rows[i][j])
                rows[i][j] = body.local(name)
    body.lines += body.language.matrix("T", rows)
    return body.finished("fk", ["q"], ["T"], "The tool's 4x4 pose in the world.")


def jacobian_function(body: Body, program: StraightLine) -> Function:
    _prepare(body, program, [entry for row in program.J for entry in row])
    columns = [[body.code(entry) for entry in column] for column in zip(*program.J, strict=True)]
    body.paragraph(
        "A revolute axis along z through a point o gives the column (z, z x (p - o)), where p is "
        "the tool point. A prismatic one gives (0, z)."
    )
    body.lines += body.language.columns("J", columns)
    summary = (
        f"6 x {len(columns)}: the tool's angular velocity, then the tool point's velocity, along "
        "the world's axes."
    )
    return body.finished("jacobian", ["q"], ["J"], summary)


def _prepare(body: Body, program: StraightLine, results: list[Expression]) -> None:
    """Write the assignments that lead to ``results``."""
    needed = {name for tree in results for name in names_in(tree)}
    for stage in reversed(program.stages):
        for line in reversed(stage.assignments):
            if line.name in needed:
                needed.update(names_in(line.value))
    body.lines += body.language.unpack([body.local(q) for q in program.joint_names], "q")
    for stage in program.stages:
        if lines := [line for line in stage.assignments if line.name in needed]:
            body.paragraph(stage.comment)
            for line in lines:
                body.assign(line.name, body.code(line.value))
    body.name_trig(results)
