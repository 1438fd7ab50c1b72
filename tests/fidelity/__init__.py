"""The differential test: our labels beside poppler's rendering of the same pages, word by word and barcode by barcode."""
