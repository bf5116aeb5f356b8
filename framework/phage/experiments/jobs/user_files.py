"""A user's identity and plugin files, packed so that they can travel with a job."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePath

from phage.errors import PhageError
from phage.experiments.jobs.hashes import hash_of
from phage.registry.digests import installed_digests, module_digest
from phage.search.setting import COMPILED


class UnfitWorkerError(PhageError):
    """No fault of a run's, so it stops the study and is not recorded."""


@dataclass(frozen=True)
class UserFiles:
    """Paths are absolute, and are kept as text because a worker's system may be of another kind."""

    identities: tuple[str, ...]
    plugins: tuple[str, ...]
    files: Mapping[str, bytes]
    """Those two, and the identity files that a plugin keeps beside itself."""
    identities_hash: str
    """Of all the identities in use, the library's included."""
    plugins_hash: str
    tactics: frozenset[str]
    """The names that a strategy may ask for."""
    code: Mapping[str, str]
    """A digest of each plugin, with what it imports of the user's."""

    @classmethod
    def pack(cls, identities: Sequence[Path], plugins: Sequence[Path]) -> UserFiles:
        """Proves the identities, and raises `InputError` for any mistake in them."""
        from phage.identities import load_library
        from phage.registry import load_plugins

        registry, scripts = load_plugins(plugins), [path.resolve() for path in plugins]
        library = load_library(registry.identity_folders, identities)
        own = dict.fromkeys(library.everything[name].path.absolute() for name in library.own)
        brought = set(registry.identity_folders) - set(load_plugins().identity_folders)
        beside = [file.absolute() for folder in brought for file in folder.rglob("*.y*ml")]
        files = {path.as_posix(): path.read_bytes() for path in (*own, *scripts, *sorted(beside))}
        code = {name: each for name, each in installed_digests().items() if name != "phage"}
        code |= {name: module_digest(module) for name, module in registry.modules.items()}
        return cls(
            tuple(path.as_posix() for path in own),
            tuple(path.as_posix() for path in scripts),
            files,
            hash_of(*(identity.digest for identity in library.everything.values()), library.own),
            hash_of(*(files[path.as_posix()] for path in scripts)),
            frozenset({*library.everything, *registry.tactics, *COMPILED}),
            code,
        )

    def unpack(self, scratch: Path) -> tuple[list[Path], list[Path]]:
        """The identities and the plugins on this machine: the originals if intact, else copies."""
        root = None if self._intact() else scratch / hash_of(self.files)
        if root is not None and not root.exists():
            for name, content in self.files.items():
                _under(root, name).parent.mkdir(parents=True, exist_ok=True)
                _under(root, name).write_bytes(content)
        identities = [_under(root, name) for name in self.identities]
        plugins = [_under(root, name) for name in self.plugins]
        if UserFiles.pack(identities, plugins).identities_hash != self.identities_hash:
            raise UnfitWorkerError(
                "a worker's library of identities differs from the one that the study began with. "
                "Finished runs are kept. Make the two the same, or run the study again"
            )
        return identities, plugins

    def _intact(self) -> bool:
        with suppress(OSError):
            return all(Path(name).read_bytes() == content for name, content in self.files.items())
        return False


def _under(root: Path | None, name: str) -> Path:
    """Copies keep their places relative to each other."""
    if root is None:
        return Path(name)
    return root.joinpath(*(part for part in PurePath(name).parts[1:] if part != ".."))
