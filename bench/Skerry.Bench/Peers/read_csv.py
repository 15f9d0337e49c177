"""Prints the seconds that pandas takes to read a table, not counting its import, and the sum of the cells."""

import sys
import time

import pandas

start = time.perf_counter()
table = pandas.read_csv(sys.argv[1], index_col=0)
print(time.perf_counter() - start, table.to_numpy().sum())
