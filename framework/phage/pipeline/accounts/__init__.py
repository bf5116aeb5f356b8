"""What a run keeps account of: attempts, the ledger, the rows of route tables, and time."""
