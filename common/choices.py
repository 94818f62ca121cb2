"""The one choice that each person aged 16-65 makes in a year. Arrays hold a choice as its place in CHOICES."""

CHOICES = ("tradable", "non_tradable", "school", "home")
TRADABLE, NON_TRADABLE, SCHOOL, HOME = range(len(CHOICES))
SECTORS = CHOICES[:SCHOOL]
FIRST_AGE, LAST_AGE = 16, 65
