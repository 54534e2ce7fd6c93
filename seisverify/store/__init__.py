"""The HDF5 results file: its layout, writing and reading."""
