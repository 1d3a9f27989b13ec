package input_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// These are the parts of the usual account: 100 of A at 40, 10 of B at 120, and 1,000 in cash.
const (
	usualHeader  = "Symbol,Quantity,Last Price,Current Value\n"
	usualShares  = "A,100,40.00,4000.00\nB,10,120.00,1200.00\n"
	usualCash    = "Cash,,,1000.00\n"
	usualTable   = usualHeader + usualShares + usualCash
	usualTargets = "name,weight\nA,60%\nB,40%\n"
	usualAccount = "100 A at 40 for 0.6, 10 B at 120 for 0.4, in 6200"
)

// A reading is some files and flags. Without targets it has the usual ones, and with "-" none.
type reading struct{ table, targets, history, flags string }

var flagPattern = regexp.MustCompile(`--([a-z-]+) (?:"([^"]*)"|'([^']*)'|(\S+))`)

// source writes the files, and takes the flags as the command does.
func (r reading) source(t *testing.T) input.Source {
	t.Helper()
	if r.targets == "" {
		r.targets = usualTargets
	}
	inFolder(t, "a.csv", r.table, "t.csv", r.targets, "h.csv", r.history)
	s := input.Source{Allocate: true, Columns: map[string]string{}, ExchangeRates: map[string]solver.Decimal{}}
	if r.table != "" {
		s.Assets = "a.csv"
	}
	if r.targets != "-" {
		s.Targets = "t.csv"
	}
	if r.history != "" {
		s.Prices = []string{"h.csv"}
	}
	for _, found := range flagPattern.FindAllStringSubmatch(r.flags, -1) {
		text := strings.Join(found[2:], "")
		switch key, value, _ := strings.Cut(text, "="); found[1] {
		case "column":
			s.Columns[key] = value
		case "exchange-rate":
			s.ExchangeRates[key] = dec(value)
		case "exclude":
			s.Exclude = append(s.Exclude, text)
		case "account":
			s.Accounts = append(s.Accounts, text)
		case "total":
			s.Total = new(dec(text))
		case "deposit":
			s.Deposit = new(dec(text))
		default:
			s.Overrides.Values = map[string]solver.Decimal{found[1]: dec(text)}
		}
	}
	return s
}

func describeAccount(problem *solver.Problem) string {
	var parts []string
	for _, a := range problem.Assets {
		parts = append(parts, fmt.Sprint(a.Held, " ", a.Name, " at ", a.Price, " for ", a.TargetWeight))
	}
	slices.Sort(parts)
	slices.Reverse(parts)
	return strings.Join(parts, ", ") + fmt.Sprint(", in ", problem.Budget)
}

func wantUsualAccount(t *testing.T, r reading) *input.Loaded {
	t.Helper()
	loaded := load(t, r.source(t))
	if got := strings.ReplaceAll(describeAccount(loaded.Problem), ".PR", ""); got != usualAccount {
		t.Errorf("got %s\n%q", got, loaded.Readings)
	}
	return loaded
}

func TestLayoutsOfOneAccount(t *testing.T) {
	const (
		currencies = "Symbol,Currency,Quantity,Last Price,Current Value\nA,USD,100,40,4000\nB,CAD,10,160,1600\n"
		accounts   = "Account Number,Account Name,Symbol,Quantity,Price,Value\nZ1234,IRA,A,100,40,4000\nZ1234,IRA,B,10,120,1200\nZ1234,IRA,Cash,,,1000\nZ99,Roth IRA,B,70,120,84\n"
	)
	for name, r := range map[string]reading{
		"a total on top":            {table: usualHeader + "Total,,,6200\n" + usualShares + usualCash},
		"a total with no name":      {table: usualTable + ",,,6200\n"},
		"a total of every column":   {table: usualHeader + usualShares + "Toplam,110,160,5200\n" + usualCash},
		"a total of the quantities": {table: usualTable + "Total,110,,\n"},
		"totals of parts":           {table: usualHeader + "Stocks\nA,100,40,4000\nTotal stocks,,,4000\nFunds\nB,10,120,1200\nTotal funds,,,1200\n" + usualCash + "Total,,,6200\n"},
		"sums above the header":     {table: "Stock value:,5200\nTotal cash:,1000\nTotal value:,6200\n" + usualHeader + usualShares},
		"dated lots":                {table: usualHeader + "A,100,40,4000\n10/05/2018,70,40,2800\n--,30,40,1200\nB,10,120,1200\n" + usualCash},
		"a contract":                {table: usualTable + "-A250117C40,2,1.50,295\n"},
		"a worthless holding":       {table: usualTable + "BUST,3,0.00,0.00\n"},
		"cash as one unit":          {table: "Symbol,Quantity,Price\nA,100,40\nB,10,120\nCash,1,1000\n"},
		"cash by its type":          {table: "ticker,holdings,price,type\nA,100,40,security\nB,10,120,security\nCASH,1000,,cash\n"},
		"a class that is no contract": {table: "Symbol,Asset Class,Quantity,Price,Value\nA,Equity,100,40,4000\nB,Managed futures,10,120,1200\n",
			targets: "name,asset class,weight\nA,Equity,60%\nB,Futures,40%\n", flags: "--cash 1000"},
		"a title and a contract with no values": {table: "Symbol,Quantity,Price\nEQUITIES,,\nA,100,40\nB,10,120\nA Jun 20 '31 $35 Put,3,2.1\n", flags: "--cash 1000"},
		"two listings in a fund":                {table: usualTable, targets: "Ticker,Name,Weight,Shares\nA,A INC,45,900\nB,B INC,40,70\nA,A INC,15,300\n"},
		"a fund in several markets":             {table: usualTable, targets: "Ticker,Weight,Shares,Price,Value,Market\nA,60,150,40,6000,USD\nB,40,33.3,120,3996,JPY\n"},
		"cash under its currency":               {table: usualHeader + usualShares + "USD,1000,1,1000\n"},
		"a bank account":                        {table: "Name,Symbol,Bestand,Kurs,Marktwert\nA AG,A,100,40,4000\nB AG,B,10,120,1200\nGirokonto,,,,1000\n"},
		"a price that is a cost":                {table: "Symbol,Quantity,Price,Now,Value\nA,100,35,40,4000\nB,10,99,120,1200\nCash,,,,1000\n"},
		"a part of the quantity":                {table: "Symbol,Quantity Available,All,Price,Value\nA,80,100,40,4000\nB,10,10,120,1200\nCash,,,,1000\n"},
		"a stale value":                         {table: usualHeader + "A,100,40,4040\nB,10,120,1190\n" + usualCash},
		"pence with no values":                  {table: "Symbol,Qty,Price,Currency\nA,100,4000,GBX\nB,10,120,GBP\n", flags: "--cash 1000"},
		"a history in pence":                    {table: usualTable, history: "date,A.L,B.L\n2024-01-05,4010,120\n"},
		"values that are converted":             {table: "Navn,Valuta,Antall,Siste kurs,Verdi,Verdi NOK\nA,NOK,100,40,4000,4000\nB,USD,10,12,120,1200\n", flags: "--cash 1000"},
		"a column of exchange rates":            {table: "Symbol,Quantity,Price,FX Rate,Value\nA,100,40,1,4000\nB,10,160,0.75,1200\nCash,,,,1000\n"},
		"foreign cash":                          {table: currencies + "Cash,USD,,,700\nCash,CAD,,,400\n", flags: "--exchange-rate CAD=0.75"},
		"a foreign history":                     {table: currencies, history: "date,A,B\n2024-01-05,40,160\n", flags: "--cash 1000 --exchange-rate cad=0.75"},
		"a rate for a sign":                     {table: usualHeader + "A,100,$50,$5000\nB,10,€120,€1200\n", flags: "--cash 1000 --exchange-rate USD=0.8"},
		"targets by another name":               {table: "Symbol,ISIN,Quantity,Price,Value\nA,XX0000000001,100,40,4000\nB,XX0000000002,10,120,1200\n", targets: "A,0.6\nXX0000000002,0.4\n", flags: "--cash 1000"},
		"a fund that owes money":                {table: usualTable, targets: "Ticker,Weight,Shares Held\nA,60.6,9000\nB,40.4,7000\n"},
		"a lot that was sold":                   {table: "Symbol,Current Price,Purchase Price,Quantity,Transaction Type\nA,40,31,130,BUY\nA,40,35,30,SELL\nB,120,99,10,BUY\n", flags: "--cash 1000"},
		"a short position":                      {table: "Symbol,Side,Quantity,Price,Value\nA,Long,130,40,5200\nA,Short,30,40,1200\nB,Long,10,120,1200\n", flags: "--cash 1000"},
		"advice that is no side":                {table: "Symbol,Quantity,Price,Term,Buy/Sell\nA,100,40,Short,Sell\nB,10,120,Long,Buy\n", flags: "--cash 1000"},
		"a row of ten shares":                   {table: "Zib;Quantity;Drell;Wug\nA;100;40,00;4000,00\nB;10;120,00;1200,00\n", flags: "--cash 1000"},
		"a local value in pence":                {table: "Symbol,Anzahl,Kurs,Wert,Wert in EUR\nA,100,40,EUR 4000,4000\nB,10,10300,GBX 103000,1200\n", flags: "--cash 1000"},
		"a summary below":                       {table: "Stück;Bezeichnung;WKN;Kurs;Wert\n100;A AG;A;40,00;4.000,00\n10;B AG;B;120,00;1.200,00\nKaufwert;EUR;4.490,00\n", flags: "--cash 1000"},
		"a deposit at a bank":                   {table: "Symbol,Description,Quantity,Price,Value\nA,A INC,100,40,4000\nB,B INC,10,120,1200\nZZDA1,INSURED DEPOSIT ACCOUNT,1000,1,1000\n"},
		"an account as a portfolio":             {table: "Portfolio,Symbol,Quantity,Price,Value\nISA,A,100,40,4000\nISA,B,10,120,1200\nSIPP,A,5,40,200\n", flags: "--cash 1000 --account ISA"},
		"weights as shares of a value":          {table: usualTable, targets: "Ticker,% of market value\nA,60%\nB,40%\n"},
		"a ticker with its exchange":            {table: usualTable, targets: "A,0.6\nB UQ,0.4\n"},
		"a history in a market's currency":      {flags: "--cash 1000", history: "date,A,B.DE\n2024-01-05,40,105\n", table: usualHeader + "A,100,$40,$4000\nB,10,$120,$1200\n"},
		"a notice under the weights":            {table: usualTable, targets: "Weight,Ticker\n60,A\n40,B\nThis is no advice.\n"},
		"a labelled row of weights":             {table: usualTable, targets: "Ticker,A,B\nWeight,60,40\n"},
		"a tab after a quote":                   {table: usualHeader + "A,100,40,\"4000\"\t\nB,10,120,1200\n" + usualCash},
		"a total of the targets":                {table: usualTable, targets: "Ticker;Gewicht\nA;60%\nB;40%\nSumme;100%\n"},
		"pence by their heading":                {table: "Symbol,Qty,Price (p)\nA,100,4000\nB,10,12000\n", flags: "--cash 1000"},
		"a rate of our own":                     {table: "Symbol,Ccy,Quantity,Price,Value in EUR\nA,EUR,100,40,4000\nB,USD,10,150,1230\n", flags: "--cash 1000 --exchange-rate USD=0.8"},
		"foreign cash with its rate":            {table: "Symbol,Description,Quantity,Price,Value\nA,A INC,100,40,4000\nB,B INC,10,120,1200\nCHF,Cash,800,1.25,1000\n"},
		"cash named as a total":                 {table: usualHeader + usualShares + "Total cash,,,1000\n"},
		"a total with a count":                  {table: usualHeader + usualShares + "Total of 2 holdings,2,,5200\n" + usualCash},
		"units after the numbers":               {table: "Name,Quantity,,Price,,Value\nA,100,pcs,40,EUR,4000,EUR\nB,10,pcs,120,EUR,1200,EUR\n", flags: "--cash 1000"},
		"no header":                             {table: "A,100,40\nB,10,120\n", targets: "A;Alfa;60\nB;Beta;40\n", flags: "--cash 1000 --column held=2 --column price=3 --column target_weight=3"},
		"locked shares on top":                  {table: "Total value,5200\nSymbol,Quantity Available,Quantity Pledged,Avg Price,Price\nA,80,20,9,40\nB,10,0,9,120\n", flags: "--cash 1000"},
		"locked shares within":                  {table: "Symbol,Quantity Available,Quantity Pledged,Quantity Discrepant,Price,Value\nA,80,20,0,40,4000\nB,10,0,10,120,1200\n", flags: "--cash 1000"},
		"a deposit with a symbol":               {table: usualHeader + usualShares + "ZZBNK,,,600\nCash,,,400\n", flags: "--cash 1000"},
		"lines below the table":                 {table: "Symbol,Qty,Mark\nA,100,40\nB,10,120\nCash & sweep,$1000\nCash to trade,$3600\n", flags: "--cash 1000"},
		"a rate that the values bear out":       {table: "Symbol,Currency,Quantity,Price,Value\nA,USD,100,50,4000\nB,GBP,10,10000,1200\n", flags: "--cash 1000 --exchange-rate USD=0.8 --exchange-rate GBP=1.2"},
		"cash that is converted like the rest":  {table: "Symbol,Currency,Quantity,Price,Value\nA,EUR,100,40,4000\nB,USD,10,150,1200\nCash,CHF,,,1000\n", flags: "--exchange-rate CHF=1.1"},
		"a rate for a market":                   {table: "Symbol,Quantity,Price,Value\nA,100,40,4000\nB.PR,10,3000,30000\n", flags: "--cash 1000 --exchange-rate CZK=0.04"},
		"values in their own currencies":        {table: "Symbol,Currency,Quantity,Value\nA,EUR,100,4000\nB,USD,10,1500\n", flags: "--cash 1000 --exchange-rate USD=0.8 --total 6200"},
		"a bank's deposit as shares":            {table: usualHeader + usualShares + "ZZBNK,1000,1,1000\n", flags: "--cash 1000"},
		"notes beside the table":                {table: "Symbol,Quantity,Price,,\nA,100,40,,2031\nB,10,120,,\n", flags: "--cash 1000"},
		"a rate that alone explains a value":    {table: "Symbol,Quantity,Price,Value in EUR\nA,100,40,4000\nB,10,150,1200\n", flags: "--cash 1000 --exchange-rate USD=0.8"},
		"a subtotal with the name of a target":  {table: usualHeader + usualShares + "Stocks,,,5200\n" + usualCash, targets: "Asset,Ticker,Weight\nStocks,A,60%\nGold,B,40%\n"},
		"lots with the name of a target": {table: "Symbol,Description,Quantity,Price,Value\nA,A Inc,100,40,4000\n10/05/2018,A Inc,100,40,4000\nB,B Inc,10,120,1200\n",
			targets: "Ticker,Description,Weight\nA,A Inc,60%\nB,B Inc,40%\n", flags: "--cash 1000"},
		"a withdrawal":              {table: usualHeader + usualShares + "Cash,,,3000\n", flags: "--deposit -2000"},
		"a deposit and no cash":     {table: usualHeader + usualShares, flags: "--deposit 1000"},
		"a deposit and stated cash": {table: usualTable, flags: "--cash 400 --deposit 600"},
		"an excluded target":        {table: usualTable + "C,50,90,1\n", targets: "A,48%\nB,32%\nC,20%\n", flags: "--exclude c"},
		"an account by its number":  {table: accounts, flags: "--account 1234"},
		"an account by its name":    {table: accounts, flags: "--account ira"},
		"an account by its title":   {table: "IRA\n" + usualTable + "Taxable\n" + usualHeader + "B,70,120,8400\n", flags: "--account IRA"},
		"columns by their numbers":  {table: "w,x,y,z\nA,100,40,60%\nB,10,120,40%\n", targets: "-", flags: "--cash 1000 --column name=1 --column held=2 --column price=3 --column target_weight=4"},
	} {
		t.Run(name, func(t *testing.T) {
			wantWarning(t, wantUsualAccount(t, r), "")
		})
	}
}

// TestEveryRefusalCanBeSettled takes the remedy from the refusal itself. A rate is all that it has to add.
func TestEveryRefusalCanBeSettled(t *testing.T) {
	const ownTable = "Ticker,Mine,Price,Target\nA,100,40,60%\nB,10,120,40%\n"
	for name, test := range map[string]struct {
		reading
		cause, remedy string
	}{
		"a wrong total":            {reading{table: usualTable + "Total,,,7200\n"}, `line 5, column 4: "Total" is 7200, but no run of rows adds up to that`, "--exclude Total"},
		"a wrong unnamed sum":      {reading{table: usualTable + ",,,7200\n"}, `"line 5" is worth 7200 but has no quantity`, `--exclude "line 5"`},
		"an unknown word for cash": {reading{table: usualHeader + usualShares + "Bakiye,,,1000\n"}, "may or may not be cash", "--cash 1000.00"},
		"a row that is off":        {reading{table: usualTable + "ESZ4,1,5000,250000\n"}, `line 5, column 4: "ESZ4" does not add up`, "--exclude ESZ4"},
		"a hundredfold value":      {reading{table: usualTable + "C,2,3,600\n"}, `"C" does not add up`, "--exclude C"},
		"values that are not":      {reading{table: usualHeader + "A,100,40,3000\nB,10,120,700\n", flags: "--cash 1000"}, `"A" does not add up`, "--column value=none"},
		"prices that are not":      {reading{table: usualHeader + "A,100,30,4000\nB,10,70,1200\n" + usualCash}, `"A" does not add up`, "--column price=none"},
		"cents of a dollar":        {reading{table: usualHeader + "A,100,$4000,$4000\nB,10,$120,$1200\n" + usualCash}, `"A" does not add up`, "--column price=none"},
		"a sum of the funds":       {reading{table: usualHeader + usualShares + "Cash equivalents,,,1000\nZZMXX,1000,1,1000\n"}, "may or may not be cash", `--exclude "Cash equivalents"`},
		"one name, two prices":     {reading{table: usualTable + "C,1,12,12\nC,1,20,20\n"}, "but at another price (20 against 12)", "--exclude C"},
		"another table":            {reading{table: usualTable + "Fund,Stake,Value\nC,5,500\n"}, "line 5: this table may list more holdings", `--exclude "line 5"`},
		"a bond with no value":     {reading{table: usualTable + "000000ZZ9,20000,98.40,\n"}, "looks like a bond", "--exclude 000000ZZ9"},
		"unread shares":            {reading{table: ownTable, targets: "-", flags: "--cash 1000"}, `line 1, column 2: no column gives the shares held`, "--column held=Mine"},
		"unread under no heading":  {reading{table: "Ticker,Price,Target,\nA,40,60%,100\nB,120,40%,10\n", targets: "-", flags: "--cash 1000"}, `under "column 4" may be holdings`, "--column held=4"},
		"unread in a budget":       {reading{table: ownTable, targets: "-", flags: "--budget 6200"}, `under "Mine" may be holdings`, "--column held=Mine"},
		"unread values": {reading{table: "Ticker,Current Value\nA,4000\nB,1200\nCash,1000\n", history: "date,A,B\n2024-01-05,40,120\n", flags: "--cash 1000"},
			`under "Current Value" may be holdings`, `--column "value=Current Value"`},
		"factors alike": {reading{table: "Jel,Darab,Ár,Érték\nA,100,40,4000\nB,10,120,1200\n", flags: "--cash 1000"},
			"nothing shows which are the quantity and today's price", "--column held=Darab --column price=Ár"},
		"past fees": {reading{table: "Symbol,Quantity,Price,Value,Fees\nA,100,40,4000,7\nB,10,120,1200,7\n", flags: "--cash 1000"}, "may be what was paid", "--column fee=none"},
		"two weights": {reading{table: usualTable, targets: "Ticker,Weight,Proposed\nA,77%,60%\nB,23%,40%\n"},
			`either "Weight" or "Proposed"`, "--column target_weight=Proposed"},
		"two weights of one heading": {reading{table: usualTable, targets: "Ticker,Weight,Weight\nA,77%,60%\nB,23%,40%\n"}, "could be the target weights", "--column target_weight=3"},
		"a far price in the targets": {reading{table: usualTable, targets: "name,weight,price\nA,60%,40\nB,40%,12\n"}, `"B" is at 12, but at 120`, `--column "price=Last Price"`},
		"a far close":                {reading{table: usualTable, history: "date,A,B\n2024-01-05,20,120\n"}, "but its last close is 20", `--column "price=Last Price"`},
		"a far price of our own": {reading{table: "name,held,price\nA,100,4\nB,10,120\n", history: "date,A,B\n2024-01-05,40,120\n", flags: "--cash 1000"},
			"but its last close is 40", "--column price=none"},
		"no price": {reading{table: usualTable, targets: "A,48%\nB,32%\nC,20%\n"}, `"C" has no price`, "--exclude C"},
		"two currencies": {reading{table: usualHeader + "A,100,$40,$4000\nB,10,€100,€1000\n", flags: "--cash 1000"},
			`"B" is in EUR, but "A" is in $`, "--exchange-rate EUR=1.2"},
		"currencies in titles": {reading{table: "USD\n" + usualHeader + "A,100,40,4000\nHoldings in CAD\nB,10,100,1000\n", flags: "--cash 1000"},
			`"B" is in CAD, but "A" is in USD`, "--exchange-rate CAD=1.2"},
		"two kinds of dollar": {reading{table: usualHeader + "A,100,$40,$4000\nB,10,C$100,C$1000\n", flags: "--cash 1000"}, `"B" is in CAD`, "--exchange-rate CAD=1.2"},
		"a wrong local value": {reading{table: "Symbol,Ccy,Quantity,Price,Local value,Value in EUR\nA,EUR,100,40,4000,4000\nB,EUR,10,120,1200,1200\nC,USD,90,15,135,120\n", flags: "--cash 1000"},
			`"C" does not add up`, "--exclude C"},
		"lots that are too many": {reading{table: usualTable + "C,5,10,50\n,7,10,70\n"}, "they add up to 7 shares and not to its 5", "--exclude C"},
		"one price marked":       {reading{table: "name,held,price,currency\nA,100,40,\nB,10,100,CAD\n", flags: "--cash 1000"}, `that of "A" names no currency`, "--exchange-rate CAD=1.2"},
		"tickers of two markets": {reading{table: "Symbol,Quantity,Price,Purchase Price\nA,100,40,35\nB.PR,10,120,99\n", flags: "--cash 1000"},
			`"B.PR" shows that its price may be in CZK`, "--column currency=none"},
		"two markets in a plain table": {reading{table: "Symbol,Quantity,Price,Value\nA,100,40,4000\nB.PR,10,100,1000\n", flags: "--cash 1000"},
			`"B.PR" shows that its price may be in CZK`, "--exchange-rate CZK=1.2"},
		"two markets in a history": {reading{table: "Symbol,Quantity\nA,100\nB,10\n", history: "date,A,B.PR\n2024-01-05,40,100\n", flags: "--cash 1000"},
			`"B.PR" shows that its price may be in CZK`, "--exchange-rate CZK=1.2"},
		"a total that multiplies out": {reading{table: usualHeader + usualShares + "All together,110,47.27,5200\n" + usualCash, flags: "--total 6200"},
			"They agree without the rows that seem to repeat others", `--exclude "All together"`},
		"a total named like a ticker": {reading{table: usualHeader + usualShares + "NET,110,,5200\n" + usualCash}, "may be their total", "--exclude NET"},
		"positions on two rows": {reading{table: "Symbol,Qty,Mark\nA,100,40\nAlfa Works,100,40\nB,10,120\nBeta Corp,10,120\n", flags: "--cash 1000 --total 6200"},
			"come to 11,400.00, but --total is 6,200.00", `--exclude "Alfa Works" --exclude "Beta Corp"`},
		"a ticker that sounds like a total": {reading{table: usualHeader + usualShares + "SUM,52,100,5200\n" + usualCash}, "may be their total", "--exclude SUM"},
		"cash that reads as shares":         {reading{table: usualHeader + usualShares + "CASH,1,700,\n", flags: "--cash 1000"}, `"CASH" is called cash`, "--exclude CASH"},
		"prices under an unknown heading": {reading{table: "Symbol,Quantity,Each\nA,100,40\nB,10,120\n", flags: "--cash 1000"},
			"no column is known to give the prices", "--column price=Each"},
		"values in one currency": {reading{table: "Symbol,Volym,Marknadsvärde,Valuta\nA,100,4000,SEK\nB,10,1200,USD\n", flags: "--cash 1000"},
			`"B" is in USD, but "A" is in SEK`, "--column currency=none"},
	} {
		t.Run(name, func(t *testing.T) {
			source := test.source(t)
			wantRefusal(t, source, test.cause)
			wantRefusal(t, source, strings.Replace(test.remedy, "=1.2", "=RATE", 1))
			test.flags += " " + test.remedy
			wantUsualAccount(t, test.reading)
		})
	}
}

func TestTwoNamesThatMayBeOneAsset(t *testing.T) {
	for held, wanted := range map[string]string{"GOOG": "GOOGL", "XX0000000002": "BETA", "RIO.L": "RIO.AX", "BETA": "BTEA", "VTI": "VIT"} {
		r := reading{table: usualHeader + "A,100,40,4000\n" + held + ",10,120,1200\n" + usualCash, targets: "name,weight,price\nA,60%,\n" + wanted + ",40%,119\n", flags: "--column currency=none"}
		wantRefusal(t, r.source(t), fmt.Sprintf("if they are two, give %q a target of 0", held))
		r.targets += held + ",0,\n"
		if assets := load(t, r.source(t)).Problem.Assets; len(assets) != 3 {
			t.Errorf("got %+v", assets)
		}
	}
	for _, price := range []string{"15.2", "100"} {
		r := reading{table: usualTable, targets: "name,weight,price\nA,60%,\nB.TO,40%," + price + "\n", flags: "--column currency=none"}
		wantRefusal(t, r.source(t), `If they are two assets, give "B" a target of its own`)
		r.targets += "B,0,\n"
		if got := describeAccount(load(t, r.source(t)).Problem); got != "100 A at 40 for 0.6, 10 B at 120 for 0, 0 B.TO at "+price+" for 0.4, in 6200" {
			t.Errorf("got %s", got)
		}
	}
}

func TestNumbersThatAreNoHoldings(t *testing.T) {
	r := reading{table: "name,price,weight,P/E,Expense ratio,Staff\nA,40,60%,12,0.2,90000\nB,120,40%,14,0.1,70000\n", targets: "-", flags: "--budget 6200"}
	wantReading(t, load(t, r.source(t)), `not used: "P/E", "Expense ratio", "Staff"`)
	r.table = "name,price,Current Weight,Target\nA,40,77%,60%\nB,120,23%,40%\n"
	wantRefusal(t, r.source(t), `under "Current Weight" may be holdings. Add a column of quantities; if nothing is held, give --column held=none`)
	r.flags += " --column held=none"
	wantReading(t, load(t, r.source(t)), `not used: "Current Weight"`)
}

func TestFlagsThatFindNothing(t *testing.T) {
	for flags, want := range map[string]string{
		"--exclude AA":             `--exclude is "AA", but the account has no such holding; the nearest is "A"`,
		"--exclude A --exclude B":  "--exclude leaves no assets",
		"--account IRA":            "the table names no accounts",
		"--exchange-rate CAD=0.75": "no price or cash is marked as in CAD",
		"--exchange-rate CAD=0":    "must be positive",
		"--column held=Mine":       `--column held is "Mine", but no table has that column`,
		"--column hled=Quantity":   `the unknown key "hled"`,
		"--budget 500":             "far more than the budget of 500.00",
		"--deposit -7000":          "leaves nothing to invest",
	} {
		wantRefusal(t, reading{table: usualTable, flags: flags}.source(t), want)
	}
}

func TestAFundsListGivesWeightsAndPrices(t *testing.T) {
	const fund = "Ticker,Name,Asset Class,Market Value,Weight (%),Shares,Price\nA,A INC,Equity,6000000,60,150000,40\nCASH,PATHWAY BANK,Equity,3600000,36,30000,120\n" +
		"ZZSLA,ZZ TREASURY SL,Money Market,399000,3.99,399000,1\n-,UNLISTED RIGHTS,Equity,1000,0.01,500,2\nZZH4,INDEX MAR 24,Futures,0,0,1,5000\nOwned by an invented firm.\n"
	loaded := load(t, reading{targets: fund, flags: "--budget 1000"}.source(t))
	wantWarning(t, loaded, "")
	if got := describeAccount(loaded.Problem); got != "0 CASH at 120 for 0.36, 0 A at 40 for 0.6, in 1000" {
		t.Errorf("got %s", got)
	}
	const world = "Emittententicker,Name,Sektor,Marktwert,Gewichtung (%),Nominale,Kurs\nA,A INC,IT,6000,60,150,40\nA,A KGAA,IT,3600,40,30,120\n"
	if got := describeAccount(load(t, reading{targets: world, flags: "--budget 1000"}.source(t)).Problem); got != "0 A (A KGAA) at 120 for 0.4, 0 A (A INC) at 40 for 0.6, in 1000" {
		t.Errorf("got %s", got)
	}
	wantRefusal(t, reading{table: usualHeader + "A,100,40,4000\n" + usualCash, targets: world}.source(t), `"A (A INC)", at 40, may be the "A" at 40`)
	wantRefusal(t, reading{targets: "name,price,held,weight\nA,40,3,1\n", flags: "--cash 1000"}.source(t), "a file of targets never gives holdings")
}

func TestAFundsCashNeedsNoName(t *testing.T) {
	r := reading{targets: "company,ticker,shares,market value,weight\nA INC,A,2450,98000,98%\nZZ TRSY OBLIG,,2000,2000,2%\n", flags: "--budget 1000"}
	if got := describeAccount(load(t, r.source(t)).Problem); got != "0 A at 40 for 0.98, in 1000" {
		t.Errorf("got %s", got)
	}
}

func TestAHistoryInNoCurrencyBesideAFund(t *testing.T) {
	for heading, cells := range map[string][2]string{"Market Currency": {"USD", "EUR"}, "FX Rate": {"1", "0.88"}} {
		r := reading{
			targets: fmt.Sprintf("Ticker,Weight,Shares,Price,Value,Currency,%s\nA,60,150,40,6000,USD,%s\nB,40,33,120,3960,USD,%s\n", heading, cells[0], cells[1]),
			history: "date,A,B\n2024-01-05,44,105\n", flags: "--budget 1000",
		}
		loaded := load(t, r.source(t))
		if got := describeAccount(loaded.Problem); got != "0 B at 120 for 0.4, 0 A at 44 for 0.6, in 1000" {
			t.Errorf("with %s, got %s", heading, got)
		}
		wantReading(t, loaded, "A (44 for 40)")
	}
}

func TestWhatAReportOfOrdersNeeds(t *testing.T) {
	r := reading{
		table: "Account,ISIN,Product,Quantity,Price,Value in EUR\n1,XX0000000001,Alfa NV,100,40,4000\n2,XX0000000002,Bund 2% 2031,1500,98,1470\n" +
			"2,ZZMXX,Money market,900,1,900\n2,,Cash,,,100\n",
		targets: "XX0000000001,0.6\nXX0000000002,0.4\n",
	}
	loaded := load(t, r.source(t))
	wantWarning(t, loaded, `2 accounts are pooled: "1", "2"`)
	a := loaded.Account
	got := fmt.Sprint(a.Currency, a.Names, a.Funds[0].Label, a.Funds[0].Amount, a.PlainCash, a.Descriptions, loaded.Problem.Assets[1].Terms.Lot)
	if got != "EUR[1 2]ZZMXX900 100 map[XX0000000001:Alfa NV XX0000000002:Bund 2% 2031] 100" {
		t.Errorf("got %s", got)
	}
}

// TestARowThatCouldBeAHoldingIsOne has a last fund with as many shares, and as much value, as the two above it.
func TestARowThatCouldBeAHoldingIsOne(t *testing.T) {
	const table, two = "name,quantity,price,value\nBond Fund,100,25,2500\nWorld Fund,50,50,2500\nTotal Stock Fund,150,33.33,4999.50\n", "Bond Fund,0.5\nWorld Fund,0.5\n"
	wantRefusal(t, reading{table: table, targets: two, flags: "--cash 0"}.source(t), "Give --total")
	for warning, r := range map[string]reading{
		"":                                 {table: table, targets: two + "Total Stock Fund,0\n", flags: "--cash 0"},
		`no target for "Total Stock Fund"`: {table: table, targets: two, flags: "--cash 0 --total 10000"},
		"so the aim is to hold none":       {table: table + "Total,,,9999.50\n", targets: two, flags: "--cash 0"},
	} {
		loaded := load(t, r.source(t))
		wantWarning(t, loaded, warning)
		if loaded.Problem.Budget != dec("9999.5") {
			t.Errorf("got %s", describeAccount(loaded.Problem))
		}
	}
}

func TestWhatTheTargetsNameIsAnAsset(t *testing.T) {
	const header = "Symbol,Description,Asset Type,Quantity,Price,Value\nA,A Inc,Equity,100,40,4000\n"
	for row, want := range map[string]string{
		"ZZVXX,Money market fund,Cash,1000,1,1000\n":        "1000 ZZVXX at 1",
		"ZZVXX,Held in money market,,,,1000\n":              "1000 ZZVXX at 1",
		"ZZVXX,Trend fund,Futures,50,20,1000\nCash,,,,,0\n": "50 ZZVXX at 20",
		"ZZVXX,Total Bond ETF,,0,100,0\nCash,,,,,1000\n":    "0 ZZVXX at 100",
	} {
		loaded := load(t, reading{table: header + row, targets: "A,0.5\nZZVXX,0.5\n"}.source(t))
		if got := describeAccount(loaded.Problem); !strings.Contains(got, want+" for 0.5") || loaded.Problem.Budget != dec("5000") {
			t.Errorf("%sgot %s", row, got)
		}
	}
}

func TestWhatConfirmsAnAccount(t *testing.T) {
	const parts = usualHeader + "A,100,40,4000\nTotal stocks,,,4000\nB,10,120,1200\n"
	for _, test := range []struct {
		reading
		want input.Confirmation
	}{
		{reading{table: usualTable}, ""},
		{reading{table: usualTable, flags: "--total 6250 --deposit 500"}, input.ByStatedTotal},
		{reading{table: usualTable + "C,5,100,500\nA 06/20/2031 50.00 C,1,3,300\n", flags: "--total 7000 --exclude C"}, input.ByStatedTotal},
		{reading{table: usualTable + "Total,,,6200\n"}, input.ByFileTotal},
		{reading{table: usualHeader + usualShares + "Total,,,6200\n", flags: "--cash 1000"}, input.ByFileTotal},
		{reading{table: usualTable + "Total,,,6200\n", flags: "--cash 900"}, input.ByFileTotalOfHoldings},
		{reading{table: parts + "Total funds,,,1200\n" + usualCash}, input.ByFileTotalOfHoldings},
		{reading{table: parts + usualCash}, ""},
		{reading{table: usualTable + "Gnor,,,6200\n"}, ""},
		{reading{table: usualTable + "Total,,,7200\n", flags: "--exclude Total"}, ""},
	} {
		if got := load(t, test.source(t)).Account.Confirmation; got != test.want {
			t.Errorf("%+v: got %q", test, got)
		}
	}
	wantRefusal(t, reading{table: usualTable, flags: "--total 6300"}.source(t), "come to 6,200.00, but --total is 6,300.00")
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	r := reading{
		table: "Symbol,Description,Quantity,Price,Value\nA,,100,40,4000\nB,,10,120,1200\nC,,5,100,500\nA 06/20/2031 50.00 C,,-1,3,-300\n,Interest,,,30\nCash,,,,80\n",
		flags: "--cash 1000 --exclude C",
	}
	loaded := wantUsualAccount(t, r)
	wantWarning(t, loaded, `"A 06/20/2031 50.00 C" is a written contract`)
	const want = "[{C by --exclude 500} {A 06/20/2031 50.00 C a contract and not shares -300} {Interest a sum with no quantity 30} {Cash replaced by --cash 80}]"
	if got := fmt.Sprint(loaded.Account.LeftOut); got != want {
		t.Errorf("got %s", got)
	}
}

func TestOneRefusalListsEveryDoubt(t *testing.T) {
	source := reading{table: usualHeader + "A,100,40,4700\nB,ten,120,1200\nBakiye,,,1000\n", targets: "A,0.6\nB,0.3\nC,0.1\n"}.source(t)
	for _, want := range []string{"there are 4 doubts", `"A" does not add up`, `"ten" is not a number`, `"Bakiye" is worth 1000`, `"C" has no price`, "Give --total too", "name,held,price"} {
		wantRefusal(t, source, want)
	}
}

func TestPositionsThatAreListedAgainAsLots(t *testing.T) {
	r := reading{table: usualHeader + "A,100,40,4000\nA,70,40,2800\nA,30,40,1200\nB,10,120,1200\nB,10,120,1200\n" + usualCash}
	wantRefusal(t, r.source(t), "those may be its lots. Give --total")
	r.flags = "--total 6200"
	wantRefusal(t, r.source(t), "come to 11,400.00, but --total is 6,200.00")
}

func TestAHistoryGivesACovarianceIfItCan(t *testing.T) {
	const history = "date,B,A\n2021-01-05,110,30\n2022-01-05,111,50\n2023-01-05,112,25\n2024-01-05,120,40\n"
	loaded := wantUsualAccount(t, reading{table: usualTable, history: history})
	if c := loaded.Problem.Covariance; len(c) != 2 || c[0][0].Float64() < 10*c[1][1].Float64() || loaded.Derived != nil || loaded.Warnings != nil {
		t.Errorf("got %+v, with the covariance %v", loaded, c)
	}
	if c := wantUsualAccount(t, reading{table: usualTable, history: "date,A\n2023-01-05,39\n2024-01-05,40\n"}).Problem.Covariance; c != nil {
		t.Errorf("got the covariance %v", c)
	}
}

func TestTargetsOfClassesAreRefused(t *testing.T) {
	for _, table := range []string{
		"Art,Target,Ticker,Shares,Price\nAktien,80%,A,100,40\n,,B,10,120\nRenten,20%,C,5,90\n",
		"Art,Target,Ticker,Shares,Price\nAktien,80%,A,100,40\nAktien,,B,10,120\nRenten,20%,C,5,90\n",
		"Ticker,Class target,Shares,Price\nA,100%,100,40\nB,,10,120\n",
		"Ticker,Target,Shares,Price\nStocks,80%,,\nA,,100,40\nBonds,20%,,\nC,,5,90\n",
	} {
		wantRefusal(t, reading{table: table, targets: "-", flags: "--cash 0"}.source(t), "There are no targets by class")
	}
	r := reading{table: "Ticker,Description,Target,Shares,Price\nA,Alfa,80%,100,40\nB,,,10,120\nC,Gama,20%,5,90\n", targets: "-", flags: "--cash 0"}
	wantWarning(t, load(t, r.source(t)), `no target for "B"`)
}

func TestSlipsThatAReleaseTookGetAWarning(t *testing.T) {
	for want, r := range map[string]reading{
		`line 3, column 2: the quantity of "B" is empty`:             {table: "Symbol,Quantity,Price\nA,100,40\nB,,120\n", flags: "--cash 0"},
		`the value of "B" may be in USD or in the account's own`:     {table: "Symbol,Currency,Quantity,Value\nA,EUR,100,4000\nB,USD,10,1500\n", flags: "--cash 0 --exchange-rate USD=0.8"},
		"--band: a band of 1 is 100%":                                {table: usualTable, flags: "--band 1"},
		`t.csv, line 3, column 3: for "B", a fee_rate of 0.1 is 10%`: {table: usualTable, targets: "name,weight,fee_rate\nA,0.6,10%\nB,0.4,0.1\n"},
	} {
		wantWarning(t, load(t, r.source(t)), want)
	}
}
