"""What the end-to-end tests share: programs, labels, oracles, documents and cupsd."""
