"""The documents of a contract: issuing, showing and answering them."""
