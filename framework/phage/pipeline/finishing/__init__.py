"""From the route that was kept to a result: its gates as written, its counts and its check."""
