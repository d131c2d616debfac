"""Reading and writing robot files."""

from typing import TYPE_CHECKING

from kinematics.deferred import defer
from kinematics.formats.bundled import BUNDLED, bundled_groups
from kinematics.formats.load import ROBOT_SUFFIXES, TABLE_SUFFIXES, bundled_titles
from kinematics.formats.makers import (
    MODELS_ADVICE,
    MODELS_CREDIT,
    maker_entries,
    maker_entry_of,
    models_folder,
)
from kinematics.formats.mjcf import is_mjcf
from kinematics.formats.ros.opening import Attempt, checked_inputs, open_xacro, with_ends
from kinematics.formats.ros.urdf import read_urdf
from kinematics.formats.ros.xacro import Argument
from kinematics.formats.tables.arithmetic import in_si
from kinematics.formats.tables.doubts import Doubt, DoubtKind
from kinematics.formats.tables.syntax import UNITS
from kinematics.formats.tables.toml_robot import frame_of, robot_of_table
from kinematics.formats.tables.toml_table import LARGEST_NUMBER, Table
from kinematics.formats.text import TextFile, read_text
from kinematics.formats.writing import tidy, trimmed, write_file

if TYPE_CHECKING:
    from kinematics.formats.ros.hand import finger_motions, gripper_of
    from kinematics.formats.ros.mesh_paths import mesh_files, mesh_packages
    from kinematics.formats.ros.meshes import (
        MAX_TRIANGLES,
        Part,
        read_mesh,
        simplified,
    )
    from kinematics.formats.ros.shapes import FileShapes
    from kinematics.formats.ros.urdf_visuals import Visual, looks_of, tree_of
    from kinematics.formats.save import SAVED_AS, toml_bytes
    from kinematics.formats.tables.export import (
        end_frames,
        frame_values,
        toml_values,
        typed_all,
    )
    from kinematics.formats.tables.reader import Reading, read_table
    from kinematics.formats.tables.typed_cells import has_variable, typed_cell, unit_doubt
    from kinematics.formats.tables.typeset import latex_text, numpy_text
else:
    defer(
        globals(),
        ".ros.shapes",
        ".ros.meshes",
        ".ros.mesh_paths",
        ".ros.urdf_visuals",
        ".ros.hand",
        ".tables.export",
        ".tables.typeset",
        ".save",
        ".tables.typed_cells",
        ".tables.reader",
    )

__all__ = [
    "BUNDLED",
    "LARGEST_NUMBER",
    "MAX_TRIANGLES",
    "MODELS_ADVICE",
    "MODELS_CREDIT",
    "ROBOT_SUFFIXES",
    "SAVED_AS",
    "TABLE_SUFFIXES",
    "UNITS",
    "Argument",
    "Attempt",
    "Doubt",
    "DoubtKind",
    "FileShapes",
    "Part",
    "Reading",
    "Table",
    "TextFile",
    "Visual",
    "bundled_groups",
    "bundled_titles",
    "checked_inputs",
    "end_frames",
    "finger_motions",
    "frame_of",
    "frame_values",
    "gripper_of",
    "has_variable",
    "in_si",
    "is_mjcf",
    "latex_text",
    "looks_of",
    "maker_entries",
    "maker_entry_of",
    "mesh_files",
    "mesh_packages",
    "models_folder",
    "numpy_text",
    "open_xacro",
    "read_mesh",
    "read_table",
    "read_text",
    "read_urdf",
    "robot_of_table",
    "simplified",
    "tidy",
    "toml_bytes",
    "toml_values",
    "tree_of",
    "trimmed",
    "typed_all",
    "typed_cell",
    "unit_doubt",
    "with_ends",
    "write_file",
]
