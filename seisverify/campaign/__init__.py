"""Plans a campaign and runs what its results file lacks."""
