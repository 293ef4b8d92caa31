export { datasetPath, loadRecoveredInputs, loadTable1, loadTable2, loadUsTreasuries } from "./datasets";
export { writeCsv } from "./csv";
export { readHistory, type HistoryFile, type HistoryFileOptions } from "./history";
export { readHoldings, type Holdings } from "./holdings";
export { readLiabilities } from "./liabilities";
export type { QuoteOptions } from "./quotes/options";
export { readQuotes, type QuoteSheet } from "./quotes/read";
export type { Reading, ReadOptions } from "./table/table";
export { readCurve } from "./term-structure";
