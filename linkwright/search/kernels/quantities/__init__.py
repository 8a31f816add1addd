"""A file for each quantity that a row of a goal can name. The file's name is the quantity's, and it has two functions.

`write(work, candidate, scope, row, count)` appends terms after the first `count`, and returns the new number. A term
is the quantity at one place less `row.high`, with its derivatives, so the greatest of them is the quantity over the
whole linkage and its motion. `most_terms(goal, chain)` says how many that can be, and sizes the table of terms.

A quantity that is dear and seldom in the way writes nothing unless `scope.is_swept`.
"""
