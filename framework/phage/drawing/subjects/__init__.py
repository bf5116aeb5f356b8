"""What there is to show of a circuit or an identity, apart from where it goes."""
