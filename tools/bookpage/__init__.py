"""The Python that runs in the reader's browser, beside erosionlib. docs/in-the-page.md describes it."""
