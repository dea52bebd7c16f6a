"""This package is the page on which a vendor's offer is entered."""
