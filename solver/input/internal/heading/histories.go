package heading

import "github.com/intfolio/intfolio/solver/input/internal/cell"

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
