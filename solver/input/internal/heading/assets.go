// Package heading is the one vocabulary of headings, for positions, targets, orders and histories.
// Each list has the likeliest first.
package heading

import "github.com/intfolio/intfolio/solver/input/internal/cell"

const nameHeadings = "name, ticker, symbol, ticker symbol, tickers, symbols, asset, asset name, stock, security, instrument, code, isin, company, fund, id"

// The headings that every kind of table may have.
var (
	Names = cell.NewVocabulary(nameHeadings)
	// Tickers head a column of short codes for assets.
	Tickers = cell.NewVocabulary(`ticker, symbol, ticker symbol, tickers, symbols, tic, ric, trading symbol, stock symbol, stock ticker, stock code, ts code,
		holding ticker, issuer ticker, emittententicker, sec id, slice, symbool, símbolo, symbole, kürzel, sembol, тикер, 股票代码, 证券代码, 代码, 股票代號, 銘柄コード, コード, 종목코드`)
	Currencies = cell.NewVocabulary(`currency, ccy, curr, crncy, curcdd, currency code, currency primary, price currency, local currency,
		währung, devise, divisa, moneda, moeda, valuta, waluta, měna, para birimi, валюта, 币种, 货币, 通貨, 통화`)
	Dates = cell.NewVocabulary(`date, datetime, trade date, trading date, price date, as of date, exchange date, nav date, dates, as of, datadate,
		dlycaldt, mthcaldt, caldt, timestamp, open time, day, time, week, month, period, year, datum, fecha, data, dato, tarih, tanggal,
		päivä, päivämäärä, ngày, дата, 日期, 交易日期, 日付, 年月日, 날짜, 일자`)
)

// Synonyms has the other headings that are sure to mean a key of an asset, in any table.
var Synonyms = map[string]string{
	"name":                nameHeadings,
	"price":               "prices, last price, current price, market price, share price, price per share, unit price, last, close, closing price",
	"return":              "returns, expected return, expected returns, exp return, return per share, expected gain, mu",
	"return_rate":         "rate of return, expected return rate",
	"sector":              "sectors, gics sector, industry",
	"held":                "holding, holdings, shares held, held shares, owned, shares owned, current shares, shares, quantity, qty",
	"lot":                 "lot size, round lot, board lot",
	"min_weight":          "minimum weight, weight min",
	"max_weight":          "maximum weight, weight max",
	"fee":                 "fees, fixed fee",
	"target_weight":       "target weights",
	"groups":              "group",
	"specific_volatility": "specific volatilities, specific vol, idiosyncratic volatility, idiosyncratic vol, idio vol",
	"volatility":          "volatilities, annual volatility, standard deviation, std dev, stdev, sigma, sd, std, vol",
}

// The headings of brokers' and funds' files. They count where the table has none of a key's own.
// They need not be complete, since the arithmetic of the rows finds the columns that they miss.
var (
	Codes = cell.NewVocabulary(`symbol isin, symbool isin, ticker isin, símbolo isin, symbol cusip, isin, code, epic, codice, cusip, wkn,
		security identifier, identifier`)
	Descriptions = cell.NewVocabulary(`product, financial instrument, investment name, security name, stock name, fund name, company name,
		description, security description, holding name, holdings, holding, produkt, produit, producto, prodotto, produto, bezeichnung,
		wertpapier, nom, nombre, naam, nazwa`)
	LastPrices = cell.NewVocabulary(`close price, mark price, ltp, closing, previous closing price, last traded price, cmp, mark, slotkoers, koers,
		schlusskurs, aktueller kurs, kurs, clôture, cours, precio de, precio, cierre, último, preço, prezzo, chiusura, cena, uzavírací, stängning,
		akt kurs, letzter kurs, bewertungskurs, siste kurs, seneste kurs, senaste kurs, viimeisin, cotización, cotação, prezzo di mercato, p zo di mercato,
		现价, 市价, 最新价, 当前价, 現在値, 현재가`)
	Quantities = cell.NewVocabulary(`position, pos, owned quantity, quantity available, quantity owned, quantity held, number of shares,
		no of shares, units held, units, share count, shares par value, share par, aantal, anzahl, stück, stückzahl, stück nom, stück nominale,
		nominale, bestand, quantité, cantidad, quantità, quantidade,
		quant, ilość, liczba, množství, antal, antall, volym, määrä, títulos, количество, 数量, 持仓数量, 证券数量, 股票余额, 保有数量, 보유수량`)
	// LockedQuantities are owned as well as those that are available.
	LockedQuantities = cell.NewVocabulary("quantity pledged, quantity discrepant, t1 quantity")
	Values           = cell.NewVocabulary(`market value, mkt val, mkt value, current value, cur val, total value, position value, present value, base market value, value,
		waarde, wert, kurswert, marktwert, valeur, montant, valorisation, valor, valore, controvalore, wartość, hodnota, marknadsvärde,
		valore di mercato, markedsverdi, värde, værdi, verdi, arvo, 市值, 最新市值,
		 評価額, 평가금액, local value, lokale waarde, valor local, lokalna wartość, lokalt värde`)
	Costs = cell.NewVocabulary(`cost basis, cost basis total, cost basis money, cost price, avg cost, average cost, avg price, average price,
		average cost basis, cost share, cost per share, unit cost,
		invested, invested value, unrealized p l, gain loss, einstandskurs, purchase price, price paid, buy price,
		buying price, book cost, book value, kaufkurs, kaufwert, einstandswert, valore di carico, gav, pru, 成本价, 取得単価`)
	Accounts = cell.NewVocabulary(`account number, account, account name, account id, account no, client account id, fund account number,
		acct, acct number, account nickname, account registration, account type, konto, kontonummer, depot, depotnummer, compte, cuenta, rekening, rekeningnummer, conto, 口座`)
	// Portfolios head a column of accounts only in a broker's file. Elsewhere they may head names or weights.
	Portfolios = cell.NewVocabulary("portfolio, portfolio name")
	// Sides head a column that says which way a quantity counts.
	Sides = cell.NewVocabulary("transaction type, side, position direction, long short, position")
	// MarketCurrencies head the currencies in which the markets quote, where the prices may have been converted from those.
	MarketCurrencies = cell.NewVocabulary("market currency, marktwährung, trading currency")
	// Kinds say what sort of security a row is, and Details whether it is a whole position or one lot of it.
	Kinds         = cell.NewVocabulary("security type, asset type, asset category, asset class, instrument type, class of shares, anlageklasse")
	Details       = cell.NewVocabulary("data discriminator, level of detail")
	Multipliers   = cell.NewVocabulary("mult, multiplier")
	ExchangeRates = cell.NewVocabulary("fx rate, exchange rate, fx rate to base, fx, devisenkurs, wechselkurs, valutakurs, wisselkoers, taux de change")
)

// The headings of target weights, where those are sought.
var (
	Targets = cell.NewVocabulary(`target, targets, target allocation, desired weight, desired allocation, model weight, optimal weight, zielgewicht,
		sollgewicht, benchmark weight, index weight`)
	// Weights are also how a broker heads the weights that are held, and a fund its own.
	Weights = cell.NewVocabulary(`weight, weights, weighting, allocation, portfolio weight, gewicht, gewichtung, poids, peso, of fund, of funds,
		of net assets, percentage of fund`)
)

// The headings of a result and of a list of orders, as intfolio writes them.
var (
	Shares  = cell.NewVocabulary("shares, quantity")
	Actions = cell.NewVocabulary("action")
)

// The words that hint at what a column holds, wherever they stand in its heading.
var (
	// WeightWords are in the headings of weights, WantedWords in those of weights to aim at, and StaleWords in those that cannot be.
	WeightWords = cell.NewVocabulary("weight, weights, weighting, wt, allocation, alloc, target, targets, gewicht, gewichtung, poids, peso")
	WantedWords = cell.NewVocabulary("target, targets, desired, model, optimal, new, proposed, next, revised, zielgewicht, sollgewicht")
	StaleWords  = cell.NewVocabulary("current, actual, old, previous, prev, prior, now, held, before, drift, diff, difference, change, cumulative, notional")
	// ClassWords are in the heading of the targets of whole classes of assets.
	ClassWords = cell.NewVocabulary("class, category, group, sector, sleeve, bucket, klasse, anlageklasse, kategorie")
	// SpecificWords are in the headings of the risk that a factor model leaves unexplained.
	SpecificWords = cell.NewVocabulary("specific, idiosyncratic, idio, srisk")
	// PastWords are in the headings of costs, gains and changes, which multiply out as prices and values do.
	PastWords = cell.NewVocabulary(`cost, paid, purchase, buy, average, avg, invested, book, gain, loss, profit, p l, pnl, result, return, change,
		chg, variation, dividend, dividends, income, yield, previous, prev, target`)
	// PresentWords are in the heading of the weights that are held.
	PresentWords = cell.NewVocabulary("current, actual, held, now")
	// FigureWords are in the headings of numbers that describe a security, and so cannot be what is held of it.
	FigureWords = cell.NewVocabulary(`price, close, open, high, low, bid, ask, volume, cap, capitalization, capitalisation, ratio, pe, p e, eps, beta,
		yield, dividend, expense, ter, rank, score, rating, year, date, id, change, return, volatility, outstanding`)
)
