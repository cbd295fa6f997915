"""The methods behind the public functions. docs/numerical-methods.md describes them."""
