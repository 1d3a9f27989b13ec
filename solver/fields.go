package solver

import (
	"cmp"
	"strconv"
)

// A field is the place of a rule in a Problem, or in one of its Terms.
type field struct {
	get func(*Problem, *Terms) *Decimal
	set func(*Problem, *Terms, *Decimal)
}

func number(place func(*Problem, *Terms) **Decimal) field {
	return field{
		func(p *Problem, t *Terms) *Decimal { return *place(p, t) },
		func(p *Problem, t *Terms, value *Decimal) { *place(p, t) = value },
	}
}

func count(place func(*Problem) **int) field {
	return field{
		func(p *Problem, _ *Terms) *Decimal { return convert(*place(p), decimalOf[int]) },
		func(p *Problem, _ *Terms, value *Decimal) {
			*place(p) = convert(value, func(d Decimal) int { return int(wholeOf(&d)) })
		},
	}
}

func toggle(place func(*Terms) **bool) field {
	return field{
		func(_ *Problem, t *Terms) *Decimal {
			return convert(*place(t), func(on bool) Decimal { return *cmp.Or(unless(!on, unity), nought) })
		},
		func(_ *Problem, t *Terms, value *Decimal) {
			*place(t) = convert(value, func(d Decimal) bool { return d.Sign() != 0 })
		},
	}
}

// These fields have no nil, so their zero stands for it.
var (
	lotField = field{
		func(_ *Problem, t *Terms) *Decimal { return convert(unless(t.Lot == 0, &t.Lot), decimalOf) },
		func(_ *Problem, t *Terms, value *Decimal) { t.Lot = wholeOf(value) },
	}
	keepRemainderField = field{
		func(p *Problem, _ *Terms) *Decimal { return unless(!p.KeepRemainder, new(*unity)) },
		func(p *Problem, _ *Terms, value *Decimal) { p.KeepRemainder = positive(value) },
	}
	cashRateField = field{
		func(p *Problem, _ *Terms) *Decimal { return unless(p.CashRate.Sign() == 0, new(p.CashRate)) },
		func(p *Problem, _ *Terms, value *Decimal) { p.CashRate = *cmp.Or(value, nought) },
	}
	minInvestedField = field{
		func(p *Problem, _ *Terms) *Decimal {
			return unless(p.MinInvested.Sign() == 0 && !p.MinInvestedSet, new(p.MinInvested))
		},
		func(p *Problem, _ *Terms, value *Decimal) {
			p.MinInvested, p.MinInvestedSet = *cmp.Or(value, nought), value != nil && value.Sign() == 0
		},
	}
)

func convert[From, To any](value *From, by func(From) To) *To {
	if value == nil {
		return nil
	}
	return new(by(*value))
}

func unless[T any](absent bool, value *T) *T {
	if absent {
		return nil
	}
	return value
}

func decimalOf[T int | int64](n T) Decimal { return MustDecimal(strconv.FormatInt(int64(n), 10)) }

func wholeOf(value *Decimal) int64 { return cmp.Or(value, nought).Rat().Num().Int64() }
