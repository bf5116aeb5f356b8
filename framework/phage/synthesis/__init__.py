"""From phase gadgets back to gates."""
