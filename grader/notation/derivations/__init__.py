"""Reads and writes derivations, parse trees, proofs of ambiguity and handles."""
