"""One immutable robot from any description, with its forward kinematics."""

from kinematics.model.body import (
    Bar,
    BodyPart,
    Drum,
    Limb,
    body_parts,
    boom_extension,
    finger_parts,
    palm_parts,
)
from kinematics.model.caching import cached_on_first
from kinematics.model.cells import cell_expression, variable_expression
from kinematics.model.convert import convention_of
from kinematics.model.coupling import own_rows
from kinematics.model.descriptions import Convention, DhTable, RosInputs, ScrewTable, UrdfChain
from kinematics.model.dynamics import has_inertias
from kinematics.model.elementary_moves import Step, dh_steps, planar_steps
from kinematics.model.exponentials import active_factor, partly_applied
from kinematics.model.expression_text import text_of
from kinematics.model.expressions import (
    Expression,
    Name,
    Number,
    Operation,
    Operator,
    Quantity,
    Variable,
    names_in,
    solved_for,
    value_of,
)
from kinematics.model.five_bar import FiveBar
from kinematics.model.forward import JacobianFrame, link_motions
from kinematics.model.gripper import Gripper
from kinematics.model.parameters import with_symbols
from kinematics.model.parts import JointType
from kinematics.model.reshape import link_lengths, with_joint_limits, with_link_length
from kinematics.model.robot_table import row_variables
from kinematics.model.skeleton import Skeleton, skeleton_of
from kinematics.model.symbols import Cell, Parameter, Symbols
from kinematics.model.task import TaskSpace, task_space

__all__ = [
    "Bar",
    "BodyPart",
    "Cell",
    "Convention",
    "DhTable",
    "Drum",
    "Expression",
    "FiveBar",
    "Gripper",
    "JacobianFrame",
    "JointType",
    "Limb",
    "Name",
    "Number",
    "Operation",
    "Operator",
    "Parameter",
    "Quantity",
    "RosInputs",
    "ScrewTable",
    "Skeleton",
    "Step",
    "Symbols",
    "TaskSpace",
    "UrdfChain",
    "Variable",
    "active_factor",
    "body_parts",
    "boom_extension",
    "cached_on_first",
    "cell_expression",
    "convention_of",
    "dh_steps",
    "finger_parts",
    "has_inertias",
    "link_lengths",
    "link_motions",
    "names_in",
    "own_rows",
    "palm_parts",
    "partly_applied",
    "planar_steps",
    "row_variables",
    "skeleton_of",
    "solved_for",
    "task_space",
    "text_of",
    "value_of",
    "variable_expression",
    "with_joint_limits",
    "with_link_length",
    "with_symbols",
]
