"""The ``elbowroom`` command."""

import os
import sys
from collections.abc import Sequence

from app.cli.parser import parse
from app.errors import GraphicsError
from kinematics import KinematicsError


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A legacy console cannot print every name.
            stream.reconfigure(errors="replace")
    try:
        options = parse(list(sys.argv[1:] if arguments is None else arguments))
        return int(options.run(options) or 0)
    except (KinematicsError, GraphicsError) as error:
        print(f"elbowroom: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
