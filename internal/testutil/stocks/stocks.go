// Package stocks makes up the prices of a large stock market, for tests and benchmarks.
package stocks

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
)

// A Market has ten sectors, and industries of 50 stocks within them. Every hundredth stock is a second share class of the one before it.
type Market struct {
	Stocks, Days int
	// Late is the share of the stocks that list after the first day, and at least 150 days before the last.
	// Holidays is the share of its days on which a stock has no quote.
	Late, Holidays float64
	// Calm makes the returns normal with a constant volatility, so that [Market.Covariance] is theirs.
	Calm bool
}

// The daily volatilities of what the returns are made of.
const marketVol, sectorVol, industryVol, ownVol, classVol = 0.01, 0.005, 0.005, 0.014, 0.001

const sectors, industrySize = 10, 50

// Name is that of a stock. Neighbouring names are of different sectors, but for share classes.
func Name(stock int) string { return fmt.Sprintf("S%05d", stock) }

// company is the first share class of a stock.
func company(stock int) int {
	if stock%100 == 99 {
		return stock - 1
	}
	return stock
}

// Sector is a stock's number from 0 to 9.
func Sector(stock int) int { return company(stock) % sectors }

// Industry is a stock's number, of which the last digit is its sector.
func Industry(stock int) int { return company(stock)/(sectors*industrySize)*sectors + Sector(stock) }

func beta(stock int) float64 { return 0.6 + 0.8*float64(company(stock)*37%101)/100 }

// Covariance is that of two stocks' daily returns.
func (Market) Covariance(i, j int) float64 {
	sum := beta(i) * beta(j) * marketVol * marketVol
	for _, part := range []struct {
		shared bool
		vol    float64
	}{{Sector(i) == Sector(j), sectorVol}, {Industry(i) == Industry(j), industryVol}, {company(i) == company(j), ownVol}, {i == j, classVol}} {
		if part.shared {
			sum += part.vol * part.vol
		}
	}
	return sum
}

// moves follow a GARCH model with Student's t of 6 degrees of freedom, unless the market is calm.
func (m Market) moves(random *stream.Rand, vol float64) []float64 {
	const alpha, beta, nu = 0.07, 0.9, 6
	moves, variance := make([]float64, m.Days), 1.0
	for day := range moves {
		z := random.NormFloat64()
		if !m.Calm {
			chiSquare := -2 * math.Log((1-random.Float64())*(1-random.Float64())*(1-random.Float64()))
			z *= math.Sqrt(variance * (nu - 2) / chiSquare)
			variance = 1 - alpha - beta + alpha*z*z + beta*variance
		}
		moves[day] = vol * z
	}
	return moves
}

// Closes gives each stock's on each day, or NaN for no quote. All have one on the last day.
func (m Market) Closes() [][]float64 {
	const shortest = 150
	random := stream.New(1, "stocks")
	market, ofSector, ofIndustry := m.moves(random, marketVol), map[int][]float64{}, map[int][]float64{}
	closes := make([][]float64, m.Stocks)
	var own []float64
	for i := range closes {
		if ofSector[Sector(i)] == nil {
			ofSector[Sector(i)] = m.moves(random, sectorVol)
		}
		if ofIndustry[Industry(i)] == nil {
			ofIndustry[Industry(i)] = m.moves(random, industryVol)
		}
		if company(i) == i {
			own = m.moves(random, ownVol)
		}
		listed, logPrice, sector, industry := 0, 4.0, ofSector[Sector(i)], ofIndustry[Industry(i)]
		if random.Float64() < m.Late {
			listed = 1 + random.Intn(m.Days-shortest)
		}
		closes[i] = make([]float64, m.Days)
		for day := range closes[i] {
			logPrice += beta(i)*market[day] + sector[day] + industry[day] + own[day] + classVol*random.NormFloat64()
			closes[i][day] = special.Exp(logPrice)
			if holiday := random.Float64() < m.Holidays; day < listed || holiday && day < m.Days-1 {
				closes[i][day] = math.NaN()
			}
		}
	}
	return closes
}

// CSV is the price file, on weekdays from 2019-01-01.
func (m Market) CSV() []byte {
	closes, file := m.Closes(), []byte("date")
	for i := range closes {
		file = append(append(file, ','), Name(i)...)
	}
	date := time.Date(2018, 12, 31, 0, 0, 0, 0, time.UTC)
	for day := range m.Days {
		for date = date.AddDate(0, 0, 1); date.Weekday() == time.Saturday || date.Weekday() == time.Sunday; {
			date = date.AddDate(0, 0, 1)
		}
		file = date.AppendFormat(append(file, '\n'), time.DateOnly)
		for _, own := range closes {
			if file = append(file, ','); !math.IsNaN(own[day]) {
				file = strconv.AppendFloat(file, own[day], 'g', 7, 64)
			}
		}
	}
	return append(file, '\n')
}
