"""From pages and problem sets to notebooks. The site and the course both use this, and it needs no Sphinx."""
