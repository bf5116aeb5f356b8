"""What is known of finished runs: their records, the database, and statistics on them."""
