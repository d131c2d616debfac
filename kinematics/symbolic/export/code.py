"""Stand-alone Python or MATLAB for an arm's forward and inverse kinematics."""

from __future__ import annotations

import math
from collections.abc import Mapping

from kinematics.choices import Choice, chosen
from kinematics.model.expressions import Quantity
from kinematics.model.robot import Robot
from kinematics.symbolic.blocks import Paragraph
from kinematics.symbolic.export.body import Body
from kinematics.symbolic.export.forward_code import fk_function, forward_program, jacobian_function
from kinematics.symbolic.export.identifiers import Identifiers
from kinematics.symbolic.export.inverse_code import inverse_parts
from kinematics.symbolic.export.language import Constant, Language, Lines
from kinematics.symbolic.export.matlab import DEFAULT_NAME, Matlab
from kinematics.symbolic.export.plain import plain_words
from kinematics.symbolic.export.python import Python
from kinematics.symbolic.inverse.derive import derive_ik
from kinematics.symbolic.inverse.worked import WorkedIk

# The functions that are written for each arm, and their own variables.
_OWN = (
    *("fk", "jacobian", "branch", "q", "T", "J"),
    *("picks", "shift", "free", "given", "coefficients", "candidates"),
)


class CodeLanguage(Choice):
    PYTHON = "python"
    MATLAB = "matlab"


def export_code(
    robot: Robot, language: CodeLanguage | str = "python", *, file_name: str = DEFAULT_NAME
) -> str:
    """Commented code for this arm that runs without Elbowroom, in metres and radians.

    It defines ``fk(q)``, the tool's 4x4 pose, and ``jacobian(q)``, in the frame "world". Where
    ``derive_ik`` has a closed form it also defines ``ik(T)``, which follows those steps and returns
    a row for each solution; otherwise a comment says why not.

    Args:
        robot: The arm.
        language: "python", which needs only ``math`` and NumPy; or "matlab", which also runs in
            Octave. The file's header says how to call it.
        file_name: For MATLAB, the name that the file will have, without ``.m``. It works under
            another name too, but Octave then warns.

    Returns:
        The text of one file.

    Raises:
        KinematicsError: The language is unknown.

    Example:
        >>> code = {}
        >>> exec(kin.export_code(kin.load_robot("planar-2r"), "python"), code)
        >>> code["ik"]([1, 1, 0]).round(3)
        array([[ 0.   ,  1.571],
               [ 1.571, -1.571]])
    """
    is_python = chosen(CodeLanguage, language, "language") is CodeLanguage.PYTHON
    syntax = Python() if is_python else Matlab(file_name)
    (forward, angles), worked = forward_program(robot), derive_ik(robot)
    identifiers = Identifiers({*syntax.reserved, *_OWN})
    constants: dict[tuple[str, float], Constant] = {}

    def declared(values: Mapping[str, float], remark: str) -> dict[str, str]:
        """The inverse may be worked on another table, where a name has another value."""
        for name, value in values.items():
            if (name, value) not in constants:
                code = identifiers.fresh(name)
                same = forward.values.get(name) == value
                unit = _unit(value, forward.quantities[name]) if same else remark
                renamed = f"; {name!a} on the sheet" * (code != name)
                constants[name, value] = Constant(code, value, unit + renamed)
        return {name: constants[name, value].name for name, value in values.items()}

    own = declared(forward.values, "")
    inverse = declared(worked.values if worked.closed_form else {}, "of the worked inverse")
    parts = [
        syntax.function(write(Body(syntax, identifiers.taken, own, angles), forward))
        for write in (fk_function, jacobian_function)
    ]
    if worked.closed_form:
        unknowns = {name: axis for axis, name in enumerate(worked.unknown_names, 1)}
        parts += inverse_parts(Body(syntax, identifiers.taken, inverse, unknowns), worked)
    return syntax.file(_about(syntax, worked), list(constants.values()), parts, worked.closed_form)


def _unit(value: float, quantity: Quantity) -> str:
    return "m" if quantity is Quantity.LENGTH else f"rad, or {math.degrees(value):.6g} degrees"


def _about(syntax: Language, worked: WorkedIk) -> Lines:
    robot = worked.robot
    texts = [f'The arm is "{robot.name}". Lengths are in metres, and angles in radians.']
    for i, joint in enumerate(robot.joints, 1):
        kind = "prismatic" if joint.prismatic else "revolute"
        if joint.name != f"q{i}":
            texts.append(f'q{i} is the {kind} joint "{joint.name}".')
        elif joint.prismatic:
            texts.append(f"q{i} is prismatic.")
    texts += ["", "As on the sheet, c1 is the cosine of axis 1's angle, and s23 the sine of a sum."]
    if not worked.closed_form:
        why = (plain_words(b.parts) for b in worked.steps[0].blocks if isinstance(b, Paragraph))
        texts += ["", f"There is no ik here, for want of a closed form. {' '.join(why)}"]
    return [line for text in texts for line in syntax.comment(text)]
