"""The built-in plugins. Each module or package here that has hooks is registered as a plugin."""
