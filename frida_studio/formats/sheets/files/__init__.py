"""CSV, xlsx and ods files as rows of text."""
