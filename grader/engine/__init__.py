"""Grammars and what the textbook computes from them.

The words are those of Aho, Lam, Sethi and Ullman, *Compilers*, 2nd edition, chapter 4.
A *production* (or rule) has a left side and a right side. Production 0 is the augmented one, and
the others count from 1 in written order. State 0 is the start state, and states are numbered in
the order in which a student who works breadth first would find them.

A grammar never changes. Each analysis is a function of it that is computed on first use and
kept with the grammar.
"""
