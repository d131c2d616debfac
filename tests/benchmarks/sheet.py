"""The whole sheet of formulas, beside SymPy's ``trigsimp`` of T alone."""

from functools import reduce
from operator import matmul

import sympy
from sympy.core.cache import clear_cache

import kinematics as kin
from kinematics.symbolic import sheet_of
from tests.benchmarks.timing import row, seconds


def whole_sheet(name):
    robot = kin.load_robot(name)  # A new one, so that nothing is cached on it.
    clear_cache()
    return seconds(lambda: sheet_of(robot))


def simplified_pose(name):
    T = reduce(matmul, kin.formulas(kin.load_robot(name)).links).expand()
    clear_cache()
    return seconds(lambda: T.applyfunc(sympy.trigsimp))


def main():
    sheet_of(kin.load_robot("planar-2r"))  # Finishes the imports.
    for name in ("puma560", "ur5e"):
        ours = sorted(whole_sheet(name) for _ in range(5))[2]
        row(f"whole sheet, {name}", ours, "trigsimp of T", simplified_pose(name), faster=6)
