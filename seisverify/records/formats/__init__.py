"""One module to a file format. Each turns lines of text into the channels of a record."""
