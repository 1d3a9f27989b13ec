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

// The headings of the fields of a quote, in the main languages and as the main vendors write them.
var (
	AdjustedCloses = cell.NewVocabulary(`adj close, adjusted close, close adj, close adjusted, adjusted, adj price, adjusted price,
		adj close price, adjusted closing price, adjusted nav, adj nav, bereinigter schlusskurs, clôture ajustée, cours de clôture ajusté,
		cierre ajustado, fechamento ajustado, chiusura aggiustata, 复权收盘价, 后复权收盘价, 复权单位净值, 調整後終値, 수정주가, ` + indexHeadings)
	// ReturnIndices follow an adjusted close, but are no price.
	ReturnIndices = cell.NewVocabulary(indexHeadings)
	Closes        = cell.NewVocabulary(`close, close last, close price, closing price, price, prices, last price, px last, schlusskurs,
		closing, price close, tr price close, tr close price, official close, trade close, trdprc 1, prc, dlyprc, mthprc, dlyclose, prccd, prccm,
		market price, share price, unit price, px close, schluss, clôture, cours de clôture, cierre, precio de cierre, fechamento, fecho,
		chiusura, prezzo di chiusura, slotkoers, slot, zamknięcie, kurs zamknięcia, stängningskurs, slutkurs, sluttkurs, lukkekurs,
		päätöskurssi, závěr, zavírací, záró, záróár, kapanış, penutupan, đóng cửa, giá đóng cửa, закрытие, цена закрытия, 收盘, 收盘价, 收盤, 收盤價, 收市, 終値, 종가,
		kurs, cours, prix, precio, preço, prezzo, koers, cena, fiyat, цена, zuletzt, letzter, dernier, último, laatste, ostatnio, senaste,
		şimdi, terakhir, lần cuối, 单位净值, 基準価額, ` + weakHeadings)
	// WeakCloses count only alone or beside other fields.
	WeakCloses = cell.NewVocabulary(weakHeadings)
	// Everyday words are as likely to name a fund as a field.
	Everyday = cell.NewVocabulary("value")
	Returns  = cell.NewVocabulary(`total return, return, returns, ret, dlyret, mthret, daily return, monthly return, simple return,
		daily returns, monthly returns, tr total return, retx, rendite, rendement, rendimiento, rentabilidad, retorno, rendimento, 收益率`)

	// Divisors and AdjustmentFactors give an adjusted close, as the close over the first or times the second.
	Divisors          = cell.NewVocabulary("cfacpr, dlycumfacpr, mthcumfacpr, ajexdi, ajexm")
	AdjustmentFactors = cell.NewVocabulary("adj factor, trfd, 复权因子")
	// CRSPFields mark a price that is the mean of bid and ask with a minus sign, and a missing figure with a code.
	CRSPFields = cell.NewVocabulary("prc, dlyprc, mthprc, ret, retx")

	// Amounts are never a price, whatever else the table holds.
	Amounts = cell.NewVocabulary(`volume, volumes, px volume, adj volume, total volume, trade volume, trading volume, share volume, turnover, trades,
		shares outstanding, outstanding shares, units outstanding, shrout, total net assets, net assets, total assets, fund size, aum,
		market cap, market capitalization, market value, mkt cap, cur mkt cap, open interest, openint, volumen, umsatz, stücke, volumi,
		wolumen, obrót, volym, omsättning, hacim, объём, 成交量, 成交额, 成交金額, 出来高, 거래량`)
	OtherFields = cell.NewVocabulary(`open, high, low, vol, dividends, dividend, dividend amount, div cash, stock splits, split, split factor,
		split coefficient, capital gains, repaired, open price, opening price, high price, low price, price open, price high, price low,
		day high, day low, px open, px high, px low, px bid, px ask, px mid, bid, ask, mid, bid price, ask price, mid price, average price,
		vwap, adj open, adj high, adj low, prev close, previous close, pre close, change, chg, net, pct chg, price change, change percent,
		nav change, trade open, trade high, trade low, openprc, bidlo, askhi, eröffnung, eröffnungskurs, erster, hoch, tief, tageshoch, tagestief, ouverture, plus haut, plus bas,
		apertura, abertura, máximo, mínimo, máxima, mínima, massimo, minimo, opening, hoog, laag, otwarcie, najwyższy, najniższy, açılış,
		yüksek, düşük, открытие, максимум, минимум, 开盘, 开盘价, 最高, 最高价, 最低, 最低价, 振幅, 涨跌幅, 涨跌额, 换手率, 始値, 高値, 安値, 시가, 고가, 저가`)

	// SeriesNames head a column that tells the assets of a long table apart, if none is of Tickers.
	SeriesNames = cell.NewVocabulary(nameHeadings + `, company name, fund name, security name, comnam, conm, cusip,
		sedol, wkn, nom, nombre, nome, naam, nazwa, 名称, 股票名称, 銘柄, ` + permanentHeadings)
	// PermanentIDs stay with an asset when its ticker changes.
	PermanentIDs = cell.NewVocabulary(permanentHeadings)
)

const (
	indexHeadings     = "total return index, tot return ind, tot return index gross dvds, tot return index net dvds, return index"
	weakHeadings      = "last, ltp, nav, nav per share, net asset value, fund net asset val, value"
	permanentHeadings = "permno, lpermno"
)

// IsField reports whether a heading is that of any field of a quote.
func IsField(h cell.Heading) bool {
	for _, v := range []cell.Vocabulary{AdjustedCloses, Closes, Returns, Divisors, AdjustmentFactors, Amounts, OtherFields, Currencies} {
		if v.Has(h) {
			return true
		}
	}
	return false
}

// IsNaming reports whether a heading is that of the names of assets.
func IsNaming(h cell.Heading) bool { return Tickers.Has(h) || SeriesNames.Has(h) }

// IsFigure reports whether a heading is that of a price or a return.
func IsFigure(h cell.Heading) bool { return AdjustedCloses.Has(h) || Closes.Has(h) || Returns.Has(h) }

// IsSureFigure is like IsFigure, without the headings that could as well name an asset.
func IsSureFigure(h cell.Heading) bool {
	const short = 4
	return IsFigure(h) && !WeakCloses.Has(h) && (len(h.Text) > short || !cell.MayBeTicker(h.Text))
}

// IsDate also accepts headings such as "Date.1" and "Valuation date".
func IsDate(text string) bool {
	words := cell.Words(text)
	return Dates.Names(text) || len(words) > 1 && (words[0] == "date" || words[len(words)-1] == "date")
}
