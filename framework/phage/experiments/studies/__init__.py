"""What to run: a study file or the options of `phage benchmark`, checked and made a grid."""
