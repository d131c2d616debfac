"""Encodes frames as GIF or MP4 in a thread, and writes the file whole or not at all."""

import io
import queue
import tempfile
import threading
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from kinematics import KinematicsError
from kinematics.formats.writing import write_file

FRAMES_PER_S = 20


class Film:
    def __init__(self, path: Path, size: tuple[int, int]) -> None:
        suffix = path.suffix.lower()
        if suffix not in (".gif", ".mp4"):
            raise KinematicsError(f"{path}: A recording's name must end in .gif or .mp4.")
        if suffix == ".mp4" and find_spec("imageio_ffmpeg") is None:
            raise KinematicsError(
                f"{path}: MP4 needs the video extra: pip install '.[video]'. GIF needs nothing."
            )
        self.path, self._size, self.error = path, size, ""
        self._encode = self._gif if suffix == ".gif" else self._mp4
        self._frames: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._cancelled = False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def done(self) -> bool:
        return not self._thread.is_alive()

    @property
    def behind(self) -> bool:
        return self._frames.qsize() > 8

    def add(self, rgba: bytes) -> None:
        self._frames.put(rgba)

    def finish(self, cancelled: bool = False) -> None:
        self._cancelled |= cancelled
        self._frames.put(b"")

    def _run(self) -> None:
        try:
            data = self._encode(iter(self._frames.get, b""))
            if not self._cancelled:
                write_file(self.path, data)
        except KinematicsError as error:
            self.error = str(error)
        except (OSError, RuntimeError) as error:
            self.error = f"{self.path}: It cannot be encoded: {error}"

    def _gif(self, frames: Iterator[bytes]) -> bytes:
        from PIL import Image

        pictures = [
            Image.frombytes("RGBA", self._size, frame)
            .convert("RGB")
            .quantize(method=Image.Quantize.MAXCOVERAGE)
            for frame in frames
        ]
        data = io.BytesIO()
        if pictures and not self._cancelled:
            pictures[0].save(
                data,
                "GIF",
                save_all=True,
                append_images=pictures[1:],
                duration=1000 // FRAMES_PER_S,
                loop=0,
                optimize=False,
            )
        return data.getvalue()

    def _mp4(self, frames: Iterator[bytes]) -> bytes:
        import imageio_ffmpeg

        with tempfile.TemporaryDirectory() as folder:
            scratch = Path(folder) / "film.mp4"
            writer = imageio_ffmpeg.write_frames(
                str(scratch),
                self._size,
                pix_fmt_in="rgba",
                fps=FRAMES_PER_S,
                quality=8,
                macro_block_size=2,
                ffmpeg_log_level="error",
            )
            try:
                writer.send(None)
                for frame in frames:
                    writer.send(frame)
            finally:
                writer.close()
            return b"" if self._cancelled else scratch.read_bytes()
