"""The previews of what is imported: sheets and taught data."""
