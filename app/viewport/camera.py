"""An orbiting camera, and its view through a rectangle of pixels."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kinematics.geometry.arrays import Array, unit

HALF_FIELD_RAD = np.radians(15)  # A long lens: parallel links still look parallel.

STANDARD_VIEWS = {  # Azimuth and elevation of the eye, in degrees.
    "3d": (-55.0, 22.0),
    "front": (0.0, 0.0),
    "side": (-90.0, 0.0),
    "top": (-90.0, 90.0),
}


@dataclass(frozen=True)
class Camera:
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    radius: float = 1.0  # Half of what fits across the shorter side, at the centre.
    azimuth_deg: float = STANDARD_VIEWS["3d"][0]
    elevation_deg: float = STANDARD_VIEWS["3d"][1]
    orthographic: bool = False

    @cached_property
    def axes(self) -> Array:
        """Rows: right, up, and towards the eye."""
        azimuth, elevation = np.radians([self.azimuth_deg, self.elevation_deg])
        level = np.array([np.cos(azimuth), np.sin(azimuth), 0.0])
        right = np.array([-level[1], level[0], 0.0])
        back = np.cos(elevation) * level + (0, 0, np.sin(elevation))
        return np.array([right, np.cross(back, right), back])

    def orbited(self, right_deg: float, up_deg: float) -> "Camera":
        elevation = min(max(self.elevation_deg + up_deg, -90.0), 90.0)
        return replace(self, azimuth_deg=self.azimuth_deg + right_deg, elevation_deg=elevation)

    def moved(self, step: Array) -> "Camera":
        return replace(self, centre=tuple((self.centre + step).tolist()))

    def zoomed(self, factor: float, about: Array) -> "Camera":
        """The point ``about`` stays where it is on the screen."""
        return replace(
            self.moved((about - self.centre) * (1 - factor)), radius=self.radius * factor
        )

    def standard(self, name: str) -> "Camera":
        azimuth, elevation = STANDARD_VIEWS[name]
        return replace(
            self, azimuth_deg=azimuth, elevation_deg=elevation, orthographic=name != "3d"
        )

    def facing(self, normal: Array) -> "Camera":
        """Square on to a plane, from the side of its normal."""
        level = float(np.hypot(normal[0], normal[1]))
        azimuth = float(np.degrees(np.arctan2(normal[1], normal[0]))) if level > 1e-3 else -90.0
        elevation = float(np.degrees(np.arctan2(normal[2], level)))
        return replace(self, azimuth_deg=azimuth, elevation_deg=elevation, orthographic=True)

    def fitted(self, points: Array, aspect: float, margin: float) -> "Camera":
        """Centred on the points, with all of them in view."""
        seen = points @ self.axes.T
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
        reach = np.abs(seen - middle)[:, :2] / (max(aspect, 1), max(1 / aspect, 1))
        nearer = 0.0 if self.orthographic else (seen - middle)[:, 2] * np.tan(HALF_FIELD_RAD)
        radius = float((reach.max(axis=1) * margin + nearer).max())
        return replace(self, centre=tuple((middle @ self.axes).tolist()), radius=max(radius, 1e-6))


@dataclass(frozen=True)
class Lens:
    """Pixels are logical ones, from the top left."""

    camera: Camera
    width: float
    height: float
    depth: float  # How far the scene extends from the camera's centre.

    @property
    def distance(self) -> float:
        return float(self.camera.radius / np.tan(HALF_FIELD_RAD))

    @cached_property
    def matrix(self) -> Array:
        """From the world to OpenGL's clip space."""
        camera = self.camera
        view = np.eye(4)
        view[:3, :3], view[:3, 3] = camera.axes, -camera.axes @ camera.centre
        shorter = min(self.width, self.height)
        projection = np.diag([shorter / self.width, shorter / self.height, 0, camera.radius])
        if camera.orthographic:
            projection[2, 2] = -camera.radius / self.depth
        else:
            near, far = (
                max(self.distance - self.depth, self.distance / 50),
                self.distance + self.depth,
            )
            along = np.array([0, 0, -1, self.distance]) * camera.radius / self.distance
            projection[3] = along
            projection[2] = along * (far + near) / (far - near)
            projection[2, 3] -= 2 * far * near / (far - near) * camera.radius / self.distance
        matrix: Array = projection @ view / camera.radius
        return matrix

    def project(self, points: Array) -> Array:
        """(..., 3) -> (..., 2). A point behind the eye lands far off the screen."""
        clip = points @ self.matrix[:, :3].T + self.matrix[:, 3]
        flat = np.where(clip[..., 3:] > 1e-6, clip[..., :2] / np.maximum(clip[..., 3:], 1e-6), 1e3)
        pixels: Array = (flat * (1, -1) + 1) * (self.width / 2, self.height / 2)
        return pixels

    def metres_per_pixel(self, point: Array | None = None) -> float:
        w = 1.0 if point is None else max(float(self.matrix[3] @ np.append(point, 1.0)), 1e-3)
        return w * 2 * self.camera.radius / min(self.width, self.height)

    def ray(self, pixel: Array) -> tuple[Array, Array]:
        """The point under a pixel at the centre's depth, and the unit direction of sight."""
        offset = (pixel - (self.width / 2, self.height / 2)) * (1, -1) * self.metres_per_pixel()
        point = self.camera.centre + offset @ self.camera.axes[:2]
        return point, self.sight(point)

    def sight(self, point: Array) -> Array:
        back: Array = self.camera.axes[2]
        return (
            -back
            if self.camera.orthographic
            else unit(point - self.camera.centre - self.distance * back)
        )

    def on_plane(self, pixel: Array, origin: Array, normal: Array) -> Array | None:
        """Where the pixel's ray meets a plane, unless it only grazes it or meets it behind the eye."""
        point, direction = self.ray(pixel)
        slope = float(direction @ normal)
        if abs(slope) < 0.02:
            return None
        along = float((origin - point) @ normal) / slope
        behind = not self.camera.orthographic and along < -self.distance
        return None if behind else point + along * direction
