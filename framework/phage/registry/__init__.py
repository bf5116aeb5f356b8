"""Finding plugins, and the little language in which their parts are chosen and combined."""

from phage.registry.loading import Registry, load_plugins, require_plugins, required_files

__all__ = ["Registry", "load_plugins", "require_plugins", "required_files"]
