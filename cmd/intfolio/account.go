package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// accountFlags returns the flags that say what an account is to be taken for.
func accountFlags() []cli.Flag {
	return []cli.Flag{
		textFlag(groupAccount, "deposit", "add `MONEY` to the cash that the file shows; a negative one is taken out, and the rest is rebalanced"),
		textFlag(groupAccount, "withdraw", "raise this much `MONEY` and no more, from the cash and then by sales alone"),
		textFlag(groupAccount, "total", "give no orders unless the account comes to within 1% of this `MONEY`, which the broker shows as its worth"),
		repeatableFlag(groupAccount, "exclude", "neither trade nor count the holding with this `NAME`"),
		repeatableFlag(groupAccount, "account", "use only the rows of the account with this `NAME` or number"),
		repeatableFlag(groupAccount, "exchange-rate", "give the worth of a foreign currency in the account's own, as `CODE=RATE`"),
	}
}

// readAccount reads the flags of accountFlags into a source.
func readAccount(r *flagReader, source *input.Source) {
	r.exclude("budget", "deposit")
	source.Deposit, source.Total = optional(r, "deposit", parseMoney), optional(r, "total", parseMoney)
	r.exclude("deposit", "withdraw")
	if optional(r, "withdraw", parseWithdrawal) != nil {
		source.Deposit = new(solver.Decimal) // The cash is found as for a deposit, and withdraw then takes the sum off.
	}
	source.Exclude, source.Accounts = readNames(r, "exclude"), readNames(r, "account")
	source.ExchangeRates = readNamed(r, "exchange-rate", parseExchangeRate)
}

func parseWithdrawal(text string) (solver.Decimal, error) {
	sum, err := parseMoney(text)
	if err == nil && sum.Sign() <= 0 {
		err = fmt.Errorf("%q is not positive; give the sum to take out, with no minus sign", text)
	}
	return sum, err
}

// withdrawal returns the sum of --withdraw, which readAccount has checked, or nil.
func withdrawal(c *cli.Context) *solver.Decimal {
	return optional(&flagReader{c: c}, "withdraw", parseWithdrawal)
}

func readNames(r *flagReader, flag string) []string {
	names := r.c.StringSlice(flag)
	if slices.Contains(names, "") {
		r.fail(flag, errors.New("a name is empty"))
	}
	return names
}

// parseExchangeRate reads CODE=RATE.
func parseExchangeRate(text string) (code string, rate solver.Decimal, err error) {
	code, number, found := strings.Cut(text, "=")
	code = strings.TrimSpace(code)
	if !found || code == "" {
		return "", rate, fmt.Errorf("%q is not CODE=RATE, such as CAD=0.75", text)
	}
	rate, err = parseMoney(number)
	if err == nil && rate.Sign() <= 0 {
		err = fmt.Errorf("the rate of %s must be positive", code)
	}
	return code, rate, err
}

// parseColumn reads KEY=HEADING. The heading may itself have an equals sign.
func parseColumn(text string) (key, heading string, err error) {
	key, heading, _ = strings.Cut(text, "=")
	key, heading = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(key)), "-", "_"), strings.TrimSpace(heading)
	switch keys := input.ColumnKeys(); {
	case heading == "":
		err = fmt.Errorf("%q is not KEY=HEADING, such as held=Units", text)
	case !slices.Contains(keys, key):
		err = fmt.Errorf("%q is not one of the keys %s%s", key, strings.Join(keys, ", "), suggest(key, keys, ""))
	}
	return key, heading, err
}
