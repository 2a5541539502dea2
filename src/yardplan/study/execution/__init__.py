"""Making the runs of a study: here or on a cluster, and only once."""
