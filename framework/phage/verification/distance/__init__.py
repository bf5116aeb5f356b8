"""Upper bounds on the distance between circuits that are only nearly equal."""
