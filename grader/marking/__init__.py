"""Compares an answer with the reference: state matching, cells, mistakes and scores."""
