# A study and its results as version 1 of both formats has them. Neither file is ever to be updated.
version: 1
name: Version 1
doc: Every key of the format.
circuits:
  - gf:2
  - {generate: gf, size: [3]}
strategies:
  - fuse
  - {name: nests, strategy: paper, options: {R: [300]}}
  - give-up
identities: {own: [nest.yaml]}
translations: [moveh]
ancillas: [any]
seeds: [0, 7]
objective: t
time_limit: 60
verify: true
plugins: [plugin.py]
timeout: 600
memory: 4
reference: {file: reference.csv, columns: [known]}
baseline: fuse
