"""Ground-motion records, their spectra and their intensity."""
