"""Exported code for MATLAB and Octave: one function file, which hands out its local functions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from kinematics.model.expressions import Operator
from kinematics.symbolic.export.language import (
    WIDTH,
    Constant,
    Function,
    Language,
    Lines,
    broken,
    indented,
    number,
)

DEFAULT_NAME = "elbowroom_arm"
_KEYWORDS = """
    arguments break case catch classdef continue do else elseif end end_try_catch
    end_unwind_protect endarguments endclassdef endenumeration endevents endfor endfunction endif
    endmethods endparfor endproperties endspmd endswitch endwhile enumeration events for function
    global if methods otherwise parfor persistent properties return spmd switch try until
    unwind_protect unwind_protect_cleanup while
"""
_CALLED = "abs ans arm_parameters double error false nargin nargout numel pi true varargin zeros"

_HELPERS = {
    "ik": """
function Q = ik(T)
    % Every solution for the tool's 4x4 pose T, a row each: K x $dof, with K = 0 if none.
?point     % T may be just a point [x, y, z]. A whole pose keeps the solutions with its orientation.
    % Angles are within half a turn of zero where whole turns change nothing. The joint limits
    % are not applied. A solution must meet the goal to $solved_within, in radians and arm sizes.
    goal = checked_goal(T);
    Q = zeros(0, $dof);
    if max(abs(goal(:))) > $furthest
        return
    end
    % A row for each branch: its signs, or which root it takes.
    $branches
    periodic = $periodic;
    for k = 1:size(branches, 1)
        q = solve_branch(goal, branches(k, :));
        is_new = ~isempty(q);
        for earlier = 1:size(Q, 1)
            is_new = is_new && ~same_solution(q, Q(earlier, :));
        end
        if is_new
            Q(end + 1, :) = q - 2*pi * periodic .* round(q / (2*pi));
        end
    end
end
""",
    "solve_branch": """
function q = solve_branch(goal, picks)
    % The branch's joint values if fk gives the goal back from them, and otherwise [].
?pose     q = branch(goal, picks);
?point     T = goal;
?point     if numel(goal) == 3
?point         T = [eye(3), goal];
?point     end
?point     q = branch(T, picks);
    if isempty(q)
        return
    end
?corrected     q = newton(q, goal);
    if ~all(abs(goal_error(q, goal)) < $solved_within)
        q = [];
    end
end
""",
    "solve_free_branch": """
function q = solve_branch(goal, picks)
    % The branch's joint values if fk gives the goal back from them, and otherwise [].
    % If an angle is free and a later step then fails, it is tried further and further each way.
?point     T = goal;
?point     if numel(goal) == 3
?point         T = [eye(3), goal];
?point     end
    for attempt = 0:$free_tries - 1
        shift = ceil(attempt / 2) * (-1)^attempt * 2*pi / $free_tries;
?pose         [q, free] = branch(goal, picks, shift);
?point         [q, free] = branch(T, picks, shift);
        if ~isempty(q)
?corrected             q = newton(q, goal);
?searches             if free  % The rest of the goal may need one exact value.
?searches                 q = newton(q, goal);
?searches             end
            if all(abs(goal_error(q, goal)) < $solved_within)
                return
            end
        end
        if ~free
            break
        end
    end
    q = [];
end
""",
    "checked_goal": """
function T = checked_goal(T)
    % A rotation that was rounded becomes the nearest true rotation.
    T = double(T);
    if ~all(isfinite(T(:)))
        error('The goal must have only finite numbers.');
    end
?point     if numel(T) == 3
?point         T = T(:);
?point         return
?point     end
    if ~isequal(size(T), [4, 4])
?pose         error('The goal must be a 4x4 pose.');
?point         error('The goal must be a 4x4 pose or 3 numbers.');
    end
    R = T(1:3, 1:3);
    defect = max(max(abs(R' * R - eye(3))));
    if defect > $rounded_within || det(R) < 0 || norm(T(4, :) - [0, 0, 0, 1]) > 1e-8
        error('The goal must have a rotation at its top left, and 0 0 0 1 below.');
    end
    if defect > $rigid_within
        [U, ~, V] = svd(R);
        T(1:3, 1:3) = U * V';
    end
end
""",
    "goal_error": """
function residual = goal_error(q, goal)
    % From the tool to the goal: a rotation vector in radians, then a step in arm sizes.
    T = fk(q);
    arm_size = $size;
?point     if numel(goal) == 3
?point         residual = (goal - T(1:3, 4)) / arm_size;
?point         return
?point     end
    E = goal(1:3, 1:3) * T(1:3, 1:3)';
    along = [E(3, 2) - E(2, 3); E(1, 3) - E(3, 1); E(2, 1) - E(1, 2)] / 2;
    sine = norm(along);
    turn = atan2(sine, (trace(E) - 1) / 2);
    rotation = [turn; 0; 0];
    if sine > 0
        rotation = along / sine * turn;
    end
    residual = [rotation; (goal(1:3, 4) - T(1:3, 4)) / arm_size];
end
""",
    "newton": """
function q = newton(q, goal)
    % From joint values that are nearly a solution, by damped Newton steps.
    residual = goal_error(q, goal);
    if max(abs(residual)) > $near_within
        return  % No solution is near: it would only be led to another branch's.
    end
    joint_scale = $joint_scale;
    damping = 0.1;
    stalls = 0;
    for iteration = 1:80
        cost = residual' * residual;
        if cost <= $done_within^2 || stalls >= $patience
            break
        end
        J = jacobian(q) * diag(joint_scale);
        J(4:6, :) = J(4:6, :) / $size;
        J = J(7 - numel(residual):6, :);
        normal = J' * J;
        normal = normal + (damping * min(cost, 1) + 1e-15 * (1 + trace(normal))) * eye($dof);
        trial = q + joint_scale .* (normal \\ (J' * residual))';
        left = goal_error(trial, goal);
        stalls = (stalls + 1) * (left' * left > $stalled_above * cost);
        if left' * left < cost
            q = trial;
            residual = left;
            damping = damping / 3;
        else
            damping = 10 * damping + 0.1 / sqrt(cost);
        end
    end
end
""",
    "same_solution": """
function same = same_solution(a, b)
    % Whether they differ only by whole turns, as two branches do where they meet.
    change = a - b;
?geared     $coupling
?geared     change = change * coupling';  % Of each axis.
    revolute = $revolute;
    change = revolute .* (mod(change + pi, 2*pi) - pi) + ~revolute .* change / $size;
    same = max(abs(change)) < $same_within;
end
""",
    "vanish": """
function zero = vanish(values, scale)
    % Whether all are zero, but for rounding. scale is how large they usually are.
    zero = all(abs(values) < $free_within * scale);
end
""",
    "real_roots": """
function found = real_roots(coefficients, half_angle)
    % In rising order. If half_angle, twice their arctangents: a lost degree is then pi.
    largest = max(abs(coefficients));
    lost = find(abs(coefficients) > $no_degree_below * largest, 1) - 1;
    kept = coefficients(lost + 1:end);
    split = roots(kept);
    t = split;
    for k = 1:numel(t)
        % Rounding splits a repeated root widely, but leaves the mean of its parts where it was.
        middle = mean(split(abs(split - t(k)) < $split_within * (1 + abs(t(k))^2)));
        if abs(polyval(kept, middle)) < $double_root_within * largest * (1 + abs(middle))^4
            t(k) = middle;
        end
    end
    found = sort(real(t(abs(imag(t)) <= $real_within * (1 + abs(t).^2))));
    if half_angle
        found = [2 * atan(found(:)); pi * ones(lost, 1)];
    end
end
""",
}

_MAIN = """
function varargout = {name}(varargin)
% The kinematics of one arm, written by Elbowroom, for MATLAB and Octave.
%
% Call this file by its own name. If that is {name}.m, there are three ways:
%
%     {name}; T = fk(q)
%     handles = {name}(); T = handles.fk(q)
%     T = {name}('fk', q)
%
% The first puts the functions into your workspace, as run('{name}.m') does.
% In Octave, source('{name}.m') defines them too. They are:
%
%     T = fk(q)          the tool's 4x4 pose in the world
%     J = jacobian(q)    angular rows first, along the world's axes
{more}
    handles = struct({handles});
    if nargin > 0
        varargout{{1}} = feval(handles.(varargin{{1}}), varargin{{2:end}});
    elseif nargout > 0
        varargout{{1}} = handles;
    else
        names = fieldnames(handles);
        for k = 1:numel(names)
            assignin('caller', names{{k}}, handles.(names{{k}}));
        end
    end
end
"""


class Matlab(Language):
    """``file_name`` is the file's name without ``.m``, which its first function should share."""

    reserved = frozenset({*_KEYWORDS.split(), *_CALLED.split(), *Operator, *_HELPERS})
    helpers = _HELPERS
    comment_mark, power, true, false = "%", "^", "true", "false"

    def __init__(self, file_name: str = DEFAULT_NAME) -> None:
        self.name = file_name if self.can_be_called(file_name) else DEFAULT_NAME

    @classmethod
    def can_be_called(cls, name: str) -> bool:
        """Whether it is a function's name, and not of one that the file defines or calls."""
        code = re.sub("%.*", "", "".join([_MAIN, *_HELPERS.values()]))
        called = set(re.findall(r"(\w+)\(", code))
        return bool(re.fullmatch("[A-Za-z][A-Za-z0-9_]{0,62}", name)) and not (
            name in cls.reserved or name in called
        )

    def assign(self, name: str, value: str) -> Lines:
        return _continued(broken(f"{name} = {value};"))

    def entry(self, array: str, *index: int) -> str:
        return f"{array}({', '.join(str(i + 1) for i in index)})"

    def row(self, entries: Iterable[str]) -> str:
        return f"[{', '.join(entries)}]"

    def matrix(self, name: str, rows: Sequence[Sequence[str]]) -> Lines:
        return [f"{name} = [", *indented(", ".join(row) for row in rows), "];"]

    def columns(self, name: str, columns: Sequence[Sequence[str]]) -> Lines:
        lines = [f"{name} = zeros({len(columns[0])}, {len(columns)});"]
        for j, column in enumerate(columns, 1):
            if len(whole := f"{name}(:, {j}) = [{'; '.join(column)}];") <= WIDTH:
                lines.append(whole)
            else:
                entries = (line for entry in column for line in _continued(broken(entry)))
                lines += [f"{name}(:, {j}) = [", *indented(entries), "];"]
        return lines

    def unpack(self, names: Sequence[str], vector: str) -> Lines:
        count = f"{len(names)} joint value{'s' * (len(names) > 1)}"
        wrong = [f"error('{vector} must have {count}.');"]
        return [
            *self.cases([(f"numel({vector}) ~= {len(names)}", wrong)]),
            *_packed(f"{name} = {self.entry(vector, i)};" for i, name in enumerate(names)),
        ]

    def cases(self, cases: Sequence[tuple[str | None, Lines]]) -> Lines:
        lines: Lines = []
        for condition, body in cases:
            opening = "else" if condition is None else f"{'elseif' if lines else 'if'} {condition}"
            lines += [opening, *indented(body)]
        return [*lines, "end"]

    def negated(self, call: str) -> str:
        return f"~{call}"

    def give_up(self, results: Sequence[str]) -> str:
        return f"{results[0]} = []; return"

    def too_few(self, vector: str, pick: str) -> str:
        return f"numel({vector}) < {pick}"

    def picked(self, vector: str, pick: str) -> str:
        return f"{vector}({pick})"

    def function(self, function: Function) -> str:
        results = self.row(function.results) if function.results[1:] else function.results[0]
        lines = self.comment(function.summary)
        if function.constants:
            lines.append("given = arm_parameters();")
            lines += _packed(f"{name} = given.{name};" for name in function.constants)
        opening = f"function {results} = {function.name}({', '.join(function.arguments)})"
        return "\n".join([opening, *indented([*lines, *function.body]), "end"])

    def file(
        self, about: Lines, constants: Sequence[Constant], parts: Sequence[str], has_ik: bool
    ) -> str:
        offered = ["fk", "jacobian", "ik"][: 2 + has_ik]
        more = [*["%     Q = ik(T)          a row for each solution"] * has_ik, "%", *about]
        handles = ", ".join(f"'{name}', @{name}" for name in offered)
        main = _MAIN.format(name=self.name, more="\n".join(more), handles=handles).strip()
        values = [f"given.{c.name} = {number(c.value)};  % {c.remark}" for c in constants]
        parameters = "\n".join(["function given = arm_parameters()", *indented(values), "end"])
        return "\n\n".join([main, *[parameters] * bool(constants), *parts]) + "\n"


def _continued(lines: Lines) -> Lines:
    first, *rest = (*(f"{line} ..." for line in lines[:-1]), lines[-1])
    return [first, *indented(rest)]


def _packed(statements: Iterable[str]) -> Lines:
    lines: Lines = []
    for statement in statements:
        if lines and len(lines[-1]) + len(statement) < WIDTH:
            lines[-1] += f" {statement}"
        else:
            lines.append(statement)
    return lines
