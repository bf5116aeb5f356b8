"""What a run keeps account of: attempts, the ledger, time, and the summary in words."""
