# phage experiment run paper-table.yaml --circuits FOLDER --circuits gf:256 --circuits gf:512
name: The paper's table
doc: >
  The paper's translation with fusion alone, and then with its 64 identities on 20,000 random subsets
  each, beside the figures that its authors report.

strategies: [fuse, paper]
translations: moveh

reference:
  file: ../../benchmarks/published.csv
  columns: [paper_fused, paper_t, paper_ancillas, paper_s]
baseline: paper_t
