"""One module for each format of file, and `recognize`, which chooses among them."""
