"""The translation `moveh`, which is the paper's."""
