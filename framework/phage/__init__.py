"""Lower the T-count of quantum circuits."""
