"""The steps of `solve`: checking its options, finding the method, and making a checked result of the run."""
