"""Draws an arm with NumPy alone, so that the background process can, while the window stays quick."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.look.theme import THEMES
from app.state.camera import Camera
from app.state.scene import Scene
from app.state.visuals import Loaded
from app.viewport.arm.body import body_of
from app.viewport.arm.hand import hand_shapes
from app.viewport.arm.meshes import meshes_of
from app.viewport.framing import natural_direction
from app.viewport.shapes import Mesh
from kinematics.geometry import Array, transform, unit

MARGIN = 0.04  # Of the picture, on each side.
# The lights of resources/shaders/solid.frag, in the eye's axes.
_KEY, _FILL = np.array([-0.42, 0.66, 0.62]), np.array([0.75, -0.1, 0.65])


def portrait(scene: Scene, loaded: Loaded | None, width: int, height: int) -> Array:
    """(height, width, 4) bytes of RGBA. The ground is clear, so it suits either theme."""
    camera: Camera = natural_direction(scene)
    points, normals, colours = [], [], []
    for mesh, T, palette in _solids(scene, loaded):
        corners = mesh.vertices[mesh.triangles].astype(float)
        points.append(transform(T, corners[..., :3]) @ camera.axes.T)
        normals.append(corners[..., 3:6] @ (camera.axes @ T[:3, :3]).T)
        rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in palette])
        colours.append(rgb[corners[..., 6].astype(int) % len(rgb)])
    seen = np.concatenate(points)
    low, high = seen.min(axis=(0, 1)), seen.max(axis=(0, 1))
    scale = (1 - 2 * MARGIN) / max(*((high - low)[:2] / (width, height)), 1e-12)
    pixels = (seen - (low + high) / 2) * scale * (1, -1, 1) + (width / 2, height / 2, 0)
    lit = np.concatenate(colours) * _light(unit(np.concatenate(normals)))[..., None]
    return rasterised(pixels, lit, width, height)


def _solids(scene: Scene, loaded: Loaded | None) -> Iterator[tuple[Mesh, Array, Sequence[str]]]:
    theme, robot = THEMES["dark"], scene.robot  # Its housings show on either ground.
    from_file = meshes_of(robot, loaded) if loaded else None
    colours = (theme.body, theme.housing, theme.steel, theme.accent)
    for (part, painted, _), T in hand_shapes(scene, from_file, colours):
        yield part, T, painted or (theme.body,)
    bodies = body_of(robot, fingers=False).meshes
    for link, (mesh, T) in enumerate(zip(bodies, scene.motions, strict=True)):
        for part, painted, _ in from_file.parts[link] if from_file else ():
            yield part, T, painted or (theme.body,)
        if not (from_file and from_file.whole[link]):
            yield mesh, T, colours


def _light(normals: Array) -> Array:
    normals = normals * np.where(normals[..., 2:] < -0.2, -1, 1)  # A mesh may be inside out.
    direct = 0.52 * (normals @ _KEY).clip(0) + 0.16 * (normals @ _FILL).clip(0)
    edge = 1 - np.abs(normals[..., 2])
    return np.asarray((0.43 + 0.07 * normals[..., 1] + direct) * (1 - 0.4 * edge**3))


def rasterised(corners: Array, colours: Array, width: int, height: int) -> Array:
    """Fills (F, 3, 3) triangles, given as pixel x, pixel y and nearness, with their corners' RGB."""
    values = np.concatenate([corners, colours], axis=-1)
    values = np.take_along_axis(values, corners[..., 1].argsort(axis=1)[..., None], axis=1)
    face, y = _covered(values[:, 0, 1], values[:, 2, 1], height)
    top, middle, bottom = (values[face, corner] for corner in range(3))
    upper = (y + 0.5 < middle[:, 1])[:, None]
    one = _between(top, bottom, 1, y)
    other = _between(np.where(upper, top, middle), np.where(upper, middle, bottom), 1, y)
    span, x = _covered(
        np.minimum(one[:, 0], other[:, 0]), np.maximum(one[:, 0], other[:, 0]), width
    )
    found = _between(one[span], other[span], 0, x)
    order = np.argsort(-found[:, 2])
    places, nearest = np.unique((y[span] * width + x)[order], return_index=True)
    image = np.zeros((height * width, 4), np.uint8)
    image[places, :3], image[places, 3] = found[order[nearest], 3:].clip(0, 255).round(), 255
    return image.reshape(height, width, 4)


def _covered(low: Array, high: Array, size: int) -> tuple[Array, Array]:
    """Each pixel whose centre is in an interval: the interval's index, and the pixel's."""
    first, last = (np.ceil(end - 0.5).clip(0, size).astype(int) for end in (low, high))
    counts = last - first
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) - (counts.cumsum() - counts - first)[owners]


def _between(start: Array, end: Array, axis: int, pixel: Array) -> Array:
    share = (pixel + 0.5 - start[:, axis]) / (end[:, axis] - start[:, axis])
    return np.asarray(start + share[:, None] * (end - start))
