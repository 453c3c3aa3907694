"""What the views that edit the document share."""
