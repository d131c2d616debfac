"""Remakes the pictures in the manual."""

from pathlib import Path

from app.cli import main

PICTURES = {"solve": ["kr6"], "workspace": ["cobra600", "--mode", "workspace"]}

for name, arguments in PICTURES.items():
    path = Path(__file__).parent / "images" / f"{name}.png"
    main(["render", *arguments, "--view", "window", "-o", str(path)])
