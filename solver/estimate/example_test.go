package estimate_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
)

func ExampleEstimate() {
	history := &estimate.History{Series: []estimate.Series{
		{Name: "OLD", Close: []float64{100, 102, 101, 104, 103, 105}},
		{Name: "NEW", Close: []float64{math.NaN(), math.NaN(), 20, 21, 20.5, 20.8}},
	}}
	for month := time.January; month <= time.June; month++ {
		history.Dates = append(history.Dates, time.Date(2024, month, 28, 0, 0, 0, 0, time.UTC))
	}
	result, err := estimate.Estimate(context.Background(), history, estimate.Options{Estimator: estimate.Sample})
	if err != nil {
		log.Fatal(err)
	}
	for i, asset := range result.Assets {
		fmt.Printf("%s costs %v, gains %v a year, volatility %.3f\n",
			asset.Name, asset.Price, asset.Return, math.Sqrt(result.Covariance[i][i].Float64()))
	}
	// Output:
	// OLD costs 105, gains 12.5247 a year, volatility 0.064
	// NEW costs 20.8, gains 3.39661 a year, volatility 0.128
}

func ExampleRepairCovariance() {
	// These variances allow a covariance of at most 0.06.
	d := solver.MustDecimal
	repair, err := estimate.RepairCovariance(context.Background(), [][]solver.Decimal{{d("0.04"), d("0.09")}, {d("0.09"), d("0.09")}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: the correlation went from %.2g to %.2g\n", repair.Covariance, repair.Before, repair.After)
	// Output: [[0.04 0.06] [0.06 0.09]]: the correlation went from 1.5 to 1
}
