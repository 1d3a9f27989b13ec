package report

import (
	"io"
	"math"

	"github.com/intfolio/intfolio/solver"
)

// An Estimate is the report of a problem made from histories or from correlations.
type Estimate struct {
	Origin
	Problem *solver.Problem
	// Files are the paths written, the problem file first.
	Files []string
}

// assetEstimate holds the figures of one asset.
type assetEstimate struct {
	Name       string         `json:"name"`
	Price      solver.Decimal `json:"price"`
	ReturnRate Number         `json:"return_rate"`
	Volatility Number         `json:"volatility"`
}

func (e Estimate) assets() []assetEstimate {
	assets := make([]assetEstimate, len(e.Problem.Assets))
	for i, asset := range e.Problem.Assets {
		rate, deviation := asset.Return.Float64()/asset.Price.Float64(), math.Sqrt(e.Problem.Covariance[i][i].Float64())
		if e.Problem.NoReturns {
			rate = math.NaN()
		}
		assets[i] = assetEstimate{asset.Name, asset.Price, Number(rate), Number(deviation)}
	}
	return assets
}

func (e Estimate) writeJSON(w io.Writer) error {
	return WriteJSON(w, struct {
		Files  []string        `json:"files"`
		Assets []assetEstimate `json:"assets"`
		originJSON
	}{e.Files, e.assets(), e.json()})
}

func (e Estimate) sheet() Table {
	sheet := Table{Columns: columns("name", "price", "return_rate", "volatility")}
	for _, asset := range e.assets() {
		sheet.add(asset.Name, asset.Price.String(), asset.ReturnRate.String(), asset.Volatility.String())
	}
	return sheet
}

func (e Estimate) document() document {
	assets, decimals := e.assets(), 2
	for _, asset := range assets {
		decimals = max(decimals, writtenDecimals(asset.Price.Float64(), priceDigits))
	}
	table := Table{Columns: columns("Asset", "Price", "Return", "Volatility")}
	for _, asset := range assets {
		table.add(asset.Name, fixed(asset.Price.Float64(), decimals), percent(float64(asset.ReturnRate)), percent(float64(asset.Volatility)))
	}
	summary := e.Origin.document("Estimated "+counted(len(assets), "asset"), good, section{Heading: "Assets", Table: table})
	summary.Sections = append(summary.Sections, section{Heading: "Files written", Items: e.Files}, e.nextStep())
	return summary
}

func (e Estimate) nextStep() section {
	command := "intfolio solve " + e.Files[0]
	if e.Problem.Budget.Sign() == 0 {
		command += " --budget MONEY"
	}
	if e.Problem.Risk == nil && aimOf(e.Problem).goal == solver.GoalReturn {
		command += " --volatility SHARE"
	}
	return section{Heading: "To solve it", Notes: []string{command}}
}
