package input_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver/input"
)

// Each of these invented files has 100 of A at 12.5 and 2.5 of B at 22.
const (
	schwabPositions = `"Positions for All-Accounts as of 09:13 PM ET, 01/26/2024"

"Individual ...111"
"Symbol","Description","Qty (Quantity)","Price","Price Chng % (Price Change %)","Mkt Val (Market Value)","Cost Basis","Gain $ (Gain/Loss $)","Security Type",
"A","TOTAL CASH SYSTEMS","60","$12.50","1%","$750.00","$700.00","$50.00","Equity",
"A 01/17/2025 20.00 C","CALL A","2","$1.10","--","$220.00","$200.00","$20.00","Option",
"Cash & Cash Investments","--","--","--","--","$6,000.10","--","--","Cash and Money Market",
"Account Total","--","--","--","--","$6,970.10","$900.00","$70.00","--",

"Roth ...222"
"Symbol","Description","Qty (Quantity)","Price","Price Chng % (Price Change %)","Mkt Val (Market Value)","Cost Basis","Gain $ (Gain/Loss $)","Security Type",
"A","TOTAL CASH SYSTEMS","40","$12.50","1%","$500.00","Incomplete","N/A","Equity",
"B","B FUND","2.5","$22.00","1%","$55.00","$50.00","$5.00","ETFs",
"XMMXX","PRIME ADVANTAGE","30","$1.00","0%","$30.00","$30.00","$0.00","Cash and Money Market",
"Positions Total","","--","--","--","$585.00","--","--","--",
`
	fidelityPositions = `Account Number,Account Name,Symbol,Description,Quantity,Last Price,Last Price Change,Current Value,Today's Gain/Loss Percent,Percent Of Account,Cost Basis Total,Type
X1,Individual,XMMXX**,HELD IN MONEY MARKET,,,,$335.70,,20%,,Cash,
X1,Individual,A,A INC,100,$12.50,+$0.10,$1250.00,+1%,70%,$900.00,Cash,
X1,Individual,B,B FUND,2.5,$22.00,-$0.10,$55.00,-1%,10%,--,Margin,
X1,Individual,Pending Activity,,,,-$35.20,,,,,

"The data in this invented file is for your information only, and is no advice."

"Date downloaded 01/26/2024 7:04 PM ET"
`
	vanguardPositions = `Account Number,Investment Name,Symbol,Shares,Share Price,Total Value,
1,AN INVENTED TOTAL MARKET FUND,A,100,12.5,1250,
1,AN INVENTED MONEY MARKET FUND,XMMXX,250.5,1,250.5,

2,B FUND,B,2.5,22,55,


Account Number,Trade Date,Settlement Date,Transaction Type,Investment Name,Symbol,Shares,Share Price,Commissions and Fees,Net Amount,
1,2024-01-03,2024-01-05,Buy,AN INVENTED TOTAL MARKET FUND,A,10,11,0,-110,
`
	interactivePositions = `Statement,Header,Field Name,Field Value
Statement,Data,Period,"January 26, 2024"
Net Asset Value,Header,Asset Class,Prior Total,Current Long,Current Short,Current Total,Change
Net Asset Value,Data,Cash ,1,470.09,0,470.09,469
Cash Report,Header,Currency Summary,Currency,Total,Securities,Futures,
Cash Report,Data,Starting Cash,Base Currency Summary,1,1,0,
Cash Report,Data,Ending Cash,Base Currency Summary,470.093845757,470.093845757,0,
Cash Report,Data,Ending Cash,EUR,100,100,0,
Trades,Header,DataDiscriminator,Asset Category,Currency,Symbol,Date/Time,Quantity,T. Price,Close Price,Comm/Fee
Trades,Data,Order,Stocks,USD,A,"2024-01-03, 10:00:00",20,11,11,-1
Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Cost Price,Cost Basis,Close Price,Value,Unrealized P/L,Code
Open Positions,Data,Summary,Stocks,USD,A,100,1,9,900,12.5,1250,350,
Open Positions,Data,Lot,Stocks,USD,A,20,,11,220,12.5,250,30,ST
Open Positions,Data,Summary,Stocks,USD,B,2.5,1,20,50,22,55,5,
Open Positions,Total,,Stocks,USD,,,,,950,,1305,355,
Forex Balances,Header,Asset Category,Currency,Description,Quantity,Cost Price,Close Price,Value in USD
Forex Balances,Data,Forex,USD,EUR,100,1.1,1.1,110
`
	degiroPositions = `Product,Symbol/ISIN,Amount,Closing,Local value,,Value in EUR
CASH & CASH FUND & FTX CASH (USD),,,,USD,"2,24","1,97"
A NV,A,100,"12,50",EUR,"1250,00","1250,00"
B INC,B,"2,5","24,00",USD,"60,00","55,00"
`
	zerodhaPositions = `,Client ID,XX0000
,Present Value,1305.00
,Symbol,ISIN,Sector,Quantity Available,Quantity Discrepant,Quantity Long Term,Quantity Pledged (Margin),Quantity Pledged (Loan),Average Price,Previous Closing Price,Unrealized P&L,Unrealized P&L Pct.
,A,XX01,IT,90.0000,0,50,10,0,9.0000,12.5000,350,38.8
,B,XX02,-,2.5,0,0,0,0,20,22,5,10
`
)

// withHistory is the source of the files h.csv and a.csv.
func withHistory() input.Source {
	return input.Source{Prices: []string{"h.csv"}, Assets: "a.csv", Need: input.NeedMarket}
}

func TestPositionFiles(t *testing.T) {
	history := "date,A,B\n2021-01-05,10,20.5\n2022-01-05,11,20\n2023-01-05,10.5,21\n2024-01-05,12.5,22\n"
	for name, test := range map[string]struct{ content, cash, said string }{
		"Schwab": {schwabPositions, "6000.1 $ at a.csv, line 7, column 6; 30 $ at a.csv, line 14, column 6",
			`skipping line 6 ("A 01/17/2025 20.00 C", a contract and not shares), 2 lines from 8 to 15 (totals), line 10 (a notice)`},
		"Fidelity":            {fidelityPositions, "335.7 $ at a.csv, line 2, column 8; pending -35.2 $ at a.csv, line 5, column 7", `335.70 $ ("XMMXX")`},
		"Vanguard":            {vanguardPositions, "250.5  at a.csv, line 3, column 6", "line 8 (another table"},
		"Interactive Brokers": {interactivePositions, "470.093845757  at a.csv, line 7, column 5", "line 13 (a lot of a position)"},
		"DEGIRO":              {degiroPositions, "1.97 EUR at a.csv, line 2, column 7", `The price of "B (USD)" is in another currency, so the value over the quantity is used`},
		"DEGIRO, in Dutch": {"Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,Waarde in EUR\nCASH (EUR),,0,1.00,EUR 9.50,9.50\n" +
			"A NV,A,100,12.50,EUR 1250.00,1250.00\nB NV,B,2.5,22.00,EUR 55.00,55.00\n", "9.5 EUR at a.csv, line 2, column 6", `held from "Aantal"`},
		"Trading 212": {"Slice,Name,Invested value,Value,Result,Owned quantity,Dividends gained,Dividends cash\n" +
			"A,A Inc,900,1250,350,100,N/A,N/A\nB,B Fund,50,55,5,2.5,N/A,N/A\nTotal,My pie,950,1305,355,-,0,0\n", "", "line 4 (totals)"},
		"Zerodha Console": {zerodhaPositions, "", `held from "Quantity Available" plus "Quantity Pledged (Margin)"`},
		"Zerodha Kite": {`"Instrument","Qty.","Avg. cost","LTP","Cur. val","P&L","Net chg.",""` + "\nA,100,9,12.5,1250,350,38.8,\nB,2.5,20,22,55,5,10,\n", "",
			`held from "Qty.", price from "LTP", checked against "Cur. val"; not used: "Avg. cost", "P&L", "Net chg."`},
		"two kinds of account": {"Fund Account Number,Fund Name,Price,Shares,Total Value\n1,B,22,2.5,55\n\n" +
			"Account Number,Investment Name,Symbol,Shares,Share Price,Total Value,\n2,A INC,A,100,12.5,1250,\n", "", "2 assets"},
		"notes filled down": {"Symbol,Quantity,Price,Value,Note\nA,100,12.5,1250,x\nSecond account,,,,x\nB,2.5,22,55,x\n", "", "line 3 (a notice)"},
		"no price":          {"Symbol,Position,Avg Price\nA,100,9\nB,2.5,20\n", "", `held from "Position"`},
		"long positions":    {"Symbol,Position,Units,Price,Value\nA,Long,100,12.5,1250\nB,Long,2.5,22,55\n", "", `held from "Units"`},
		"pence":             {"Symbol,Quantity,Price,Value\nA,100,1250,1250\nB,2.5,22,55\n", "", `The price of "A" is in pence`},
	} {
		t.Run(name, func(t *testing.T) {
			inFolder(t, "h.csv", history, "a.csv", test.content)
			loaded := load(t, withHistory())
			var got, cash []string
			for _, asset := range loaded.Problem.Assets {
				got = append(got, fmt.Sprint(asset.Held, " of ", asset.Name, " at ", asset.Price))
			}
			if got := strings.Join(got, ", "); got != "100 of A at 12.5, 2.5 of B at 22" {
				t.Errorf("got %s", got)
			}
			for _, c := range loaded.Cash {
				text := fmt.Sprintf("%v %s at %s", c.Amount, c.Currency, c.Place)
				if c.Pending {
					text = "pending " + text
				}
				cash = append(cash, text)
			}
			if got := strings.Join(cash, "; "); got != test.cash {
				t.Errorf("got the cash %q, want %q", got, test.cash)
			}
			wantSentence(t, append(loaded.Warnings, loaded.Readings...), test.said)
		})
	}
}

func TestAValueGivesThePrice(t *testing.T) {
	inFolder(t, "a.csv", "Name,Slice,Value,Owned quantity\nA Inc,A,100,3\n", "r.csv", frenchReturns)
	if asset := load(t, pastReturns(true)).Problem.Assets[0]; asset.Price != dec("33.33333333") || asset.Held != dec("3") {
		t.Errorf("got %+v", asset)
	}
}

func TestAssetsNamedLikeCashAndTotals(t *testing.T) {
	inFolder(t, "h.csv", strings.Replace(wideHistory, "A,B", "CASH,TOTAL", 1), "a.csv", "Symbol,Quantity,Price,Value\nCASH,3,12,36\nTOTAL,3,22,66\n")
	if loaded := load(t, withHistory()); loaded.Problem.Assets[0].Held != dec("3") || loaded.Problem.Assets[1].Held != dec("3") || loaded.Cash != nil {
		t.Errorf("got %+v", loaded)
	}
}

func TestBadPositionFiles(t *testing.T) {
	const header = "Symbol,Quantity,Price,Value\n"
	for content, want := range map[string]string{
		header + "A,--,--,120\n":            `line 2, column 4: "A" is worth 120 but has no quantity`,
		header + "A,,12,120\n":              `"A" has a value but no quantity`,
		header + "A,1,12,12\nA,1,20,20\n":   `line 3: the name "A" is a duplicate of the one on line 2, but at another price (20 against 12)`,
		header + "A,1,12,12\nCash,,,lots\n": `line 3, column 4: the amount of "Cash": "lots" is not a number`,
		"Papír,Held\n7203,1\n":              "name the one to use with --column name=HEADING",
		"S,Header,Field\nS,Data,Invented\n": "has no section of open positions",
	} {
		inFolder(t, "h.csv", wideHistory, "a.csv", content)
		wantRefusal(t, withHistory(), want)
	}
}
