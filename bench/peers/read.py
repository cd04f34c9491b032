#!/usr/bin/python3
"""The reading peer: pandas' read_csv on a file with a column of dates and a column for each series.

usage: read.py PRICES.csv

It prints the seconds that reading takes, without Python's start, and the number of quotes.
"""
import json
import sys
import time

import pandas as pd

if __name__ == "__main__":
    began = time.perf_counter()
    prices = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True)
    print(json.dumps({"seconds": time.perf_counter() - began, "answer": int(prices.count().sum())}))
