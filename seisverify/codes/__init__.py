"""Seismic codes, one to a module: their spectra and their rules for scaling records."""
