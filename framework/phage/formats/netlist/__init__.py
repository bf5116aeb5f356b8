"""The formats that name each wire: .qc, .tfc and RevLib .real."""
