"""Analyses on OpenSeesPy. Importing this package does not load the engine."""
