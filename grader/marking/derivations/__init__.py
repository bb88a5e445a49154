"""Marks derivations, parse trees, proofs of ambiguity and handles."""
