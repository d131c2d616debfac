"""How much of a repetitive test is run: a sample of each kind, or with --thorough all of it."""

thorough = False  # Set by conftest, before any test is imported.


def usually(quick, full):
    """A count, or a list of cases, that is cut down unless the run is thorough."""
    return full if thorough else quick
