# For "coordinator stress --config montevar.yaml --scenarios scenarios.yaml".
version: 1
scenarios:
  - name: crash
    description: Prices fall, the bank most, and investors flee to bonds
    shocks:
      "*": -20%        # every price and currency; a name beats a pattern
      TOY_BANK: -40%
      TOY_CROWN: -5%
      TOY_YIELD: -75bp
    vol: +20pt         # implied volatility; +20% would be relative

  - name: index-led
    description: The index falls, and the rest follows as it usually does
    shocks:
      TOY_INDEX: -15%
    others: follow

  - name: rates-up
    shocks:
      TOY_YIELD: +200bp

  - name: october-2022
    description: The sample's own crash
    replay: 2022-10-07:2022-10-14
