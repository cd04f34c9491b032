# Settings for "coordinator simulate --config montevar.yaml". Each key is a flag's name.
version: 1
prices: prices.csv
portfolio: portfolio.csv
horizon: 10
curve: TOY=TOY_3M,TOY_2Y,TOY_YIELD@10Y   # for rates.csv
