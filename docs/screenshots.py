"""Remakes the pictures in the manual."""

from pathlib import Path

from app.cli import main

PICTURES = {"solve": ["kr6"], "workspace": ["kr6", "--mode", "workspace", "--pair"]}
PICTURES = {name: [*arguments, "--view", "window"] for name, arguments in PICTURES.items()}
PICTURES["lesson"] = ["--lesson", "two-link"]
PICTURES["formulas"] = [str(Path(__file__).with_name("formulas.scene")), "--view", "window"]

for name, arguments in PICTURES.items():
    path = Path(__file__).parent / "images" / f"{name}.png"
    main(["render", *arguments, "-o", str(path)])
