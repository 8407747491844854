"""One set of list, detail, edit and history pages that serves every model."""
