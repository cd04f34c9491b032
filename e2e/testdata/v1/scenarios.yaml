version: 1
scenarios:
  - name: moves
    description: Every way to write a move
    shocks:
      "*": -10%
      "B?NK": x0.7
      OIL: to 30
      GAS: +5pt
      GOLD: 0
      10Y: +200bp
    others: still
  - name: volatility
    shocks: {OIL: 0, OIL vol: +20pt}
  - name: scaled volatility
    shocks: {OIL: 0}
    vol: {"*": x1.5}
    others: follow
  - name: by name
    replay: lehman
  - name: by dates
    replay: 2020-03-06:2020-03-16
