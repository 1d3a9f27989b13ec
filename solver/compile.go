package solver

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// spec fills in the defaults of a valid problem.
func (p *Problem) spec() model.Spec {
	spec := model.Spec{
		Covariance:    p.covariance(),
		Budget:        p.Budget.Rat(),
		Risk:          ratOr(p.Risk, nil),
		Target:        ratOr(p.TargetReturn, nil),
		LeastVariance: p.TargetReturn != nil,
		MaxAssets:     *cmp.Or(p.MaxAssets, new(len(p.Assets))),
		MinInvested:   p.MinInvested.Rat(),
		SpreadCount:   p.MinSectors.Count,
		SpreadWeight:  p.MinSectors.Weight.Rat(),
	}
	zero, one := new(big.Rat), big.NewRat(1, 1)
	sectors := map[string]int{"": model.NoSector}
	for _, asset := range p.Assets {
		if _, known := sectors[asset.Sector]; !known {
			limit := p.Sectors[asset.Sector]
			sectors[asset.Sector] = len(spec.Sectors)
			spec.Sectors = append(spec.Sectors, model.Sector{Name: asset.Sector, Min: limit.Min.Rat(), Max: ratOr(limit.Max, one)})
		}
		own := asset.Terms
		spec.Assets = append(spec.Assets, model.Asset{
			Name: asset.Name, Sector: sectors[asset.Sector],
			Price: asset.Price.Rat(), Return: asset.Return.Rat(), Held: asset.Held.Rat(),
			Lot:       cmp.Or(own.Lot, p.Terms.Lot, 1),
			MinWeight: ratOr(cmp.Or(own.MinWeight, p.Terms.MinWeight), zero),
			MaxWeight: ratOr(cmp.Or(own.MaxWeight, p.Terms.MaxWeight), one),
			Fee:       ratOr(cmp.Or(own.Fee, p.Terms.Fee), zero),
			FeeRate:   ratOr(cmp.Or(own.FeeRate, p.Terms.FeeRate), zero),
		})
	}
	return spec
}

func ratOr(d *Decimal, otherwise *big.Rat) *big.Rat {
	if d == nil {
		return otherwise
	}
	return d.Rat()
}

func (p *Problem) covariance() *model.Covariance {
	entries := make([]float64, 0, len(p.Assets)*len(p.Assets))
	for _, row := range p.Covariance {
		for _, entry := range row {
			entries = append(entries, entry.approximate())
		}
	}
	return model.NewCovariance(len(p.Assets), entries, func(i, j int, coefficient *big.Int) int {
		p.Covariance[i][j].coefficient(coefficient)
		return p.Covariance[i][j].exponent()
	})
}

// certify checks that a covariance is positive semidefinite, but for rounding. It returns an
// *IndefiniteError, or the context's error if that ends first.
func certify(ctx context.Context, covariance *model.Covariance) error {
	if err := covariance.Certify(ctx); !errors.Is(err, model.ErrIndefinite) {
		return err
	}
	// Eigenvalues take many seconds for thousands of assets, and cannot be interrupted.
	failed := make(chan error, 1)
	go func() {
		var eigen mat.EigenSym
		if eigen.Factorize(mat.NewSymDense(covariance.Size, covariance.Entries), false) {
			failed <- &IndefiniteError{Eigenvalue: slices.Min(eigen.Values(nil))}
		} else {
			failed <- model.ErrIndefinite
		}
	}()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return model.ErrIndefinite
	}
}
