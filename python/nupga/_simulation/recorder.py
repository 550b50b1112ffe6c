"""Keeps a running simulation's results, and the file that it continues from."""

from __future__ import annotations

import contextlib
import dataclasses
import fcntl
import time
from collections.abc import Iterator
from pathlib import Path

from .._code.storage import FilePath
from .._code.warning import warn
from .labels import default_label
from .paths import check_suffix, check_writable
from .probes import behaves_as_probed
from .results import Point, Results, decoder_name, with_point
from .results_file import load_with_probe, save_results
from .trial import Trial

_SAVE_SECONDS = 1.0
_OTHER_KINDS = {"CSV": "--csv", "a figure": "--plot or plot_results()"}


class Recorder:
    """A context that holds `results`, and saves them to a path (if any) until it is left."""

    def __init__(
        self, trial: Trial, asked: Results, path: FilePath | None, probe: list[float]
    ) -> None:
        """Without a label, the results keep the file's or get the usual one."""
        self.trial = trial
        self.results = dataclasses.replace(asked, label=asked.label or default_label(asked))
        self._probe = probe
        self._path = None if path is None else Path(path).expanduser()
        self._keep_label = not asked.label
        self._saved: Results | None = None
        self._next_save = 0.0

    def check_path(self) -> None:
        """Refuse a path that cannot be written, or whose name promises something else than JSON."""
        if not self._path:
            return
        check_writable(self._path)
        try:
            check_suffix("output", self._path, "JSON", _OTHER_KINDS)
        except ValueError as error:
            if not self._path.exists():
                raise
            # Earlier releases wrote results under any name.
            warn(str(error))

    def __enter__(self) -> Recorder:
        with contextlib.ExitStack() as stack:
            if self._path:
                stack.enter_context(_sole_writer(self._path))
                if self._path.exists() and self._path.stat().st_size:
                    self._continue_from(self._path)
                self.save()
            self._release = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        with self._release:
            self.save()

    def record(self, point: Point) -> None:
        """Take a point's newest counts, and save if the last save is a second old."""
        self.results = with_point(self.results, point)
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        """Write the file, if anything has changed."""
        if self._path and self.results != self._saved:
            save_results(self.results, self._path, self._probe)
            self._saved, self._next_save = self.results, time.monotonic() + _SAVE_SECONDS

    def _continue_from(self, path: Path) -> None:
        try:
            stored, probe = load_with_probe(path)
        except ValueError as error:
            raise ValueError(f"{error}. It stays as it is: choose another output") from None
        theirs, ours = _identity(stored), _identity(self.results)
        differences = [f"{k} {theirs[k]} (not {ours[k]})" for k in ours if theirs[k] != ours[k]]
        if not differences and stored.link != self.results.link:
            differences = ["other gains" if stored.link.gains_db else f"the link {stored.link!r}"]
        if differences:
            raise ValueError(
                f"{path} holds another simulation, with {', '.join(differences)}: choose another"
                " output, or the same settings to continue it"
            )
        if probe and stored.points:
            if not behaves_as_probed(self.trial, probe):
                raise ValueError(
                    f"{path} was made with a channel or decoder of the same name that behaved"
                    ' otherwise: choose another output, or delete "probe" from the file to'
                    " continue it all the same"
                )
            self._probe = probe
        self.results = dataclasses.replace(
            stored,
            label=stored.label if self._keep_label else self.results.label,
            link=self.results.link,
            target_fer=self.results.target_fer or stored.target_fer,
        )


def _identity(results: Results) -> dict[str, object]:
    code = results.code
    return {
        "length": code.length,
        "payload": code.payload,
        "CRC": code.crc or "none",
        "code fingerprint": code.fingerprint,
        "decoder": decoder_name(results),
        "link": str(results.link),
        "HARQ rounds": " ".join(one.fingerprint[:8] for one in results.rounds) or "none",
        "seed": results.seed,
    }


@contextlib.contextmanager
def _sole_writer(path: Path) -> Iterator[None]:
    """Keep other simulations from the file. Each save replaces it, so the lock is beside it."""
    target = path.resolve()
    lock_path = target.with_name(f".{target.name}.lock")
    with lock_path.open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(
                f"another simulation is writing {path}: wait for it, or choose another output"
            ) from None
        except OSError:
            pass  # Some network file systems have no locks.
        try:
            yield
        finally:
            lock_path.unlink(missing_ok=True)
