"""Setting a run up, and running its passes to find the cheapest route."""
