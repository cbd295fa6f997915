"""One module for each explorer, found by its name. Shared helpers start with an underscore."""
