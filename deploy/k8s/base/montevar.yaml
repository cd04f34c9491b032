# The sample, which is in the image.
version: 1
prices: /sample/prices.csv
portfolio: /sample/portfolio.csv
horizon: 10
