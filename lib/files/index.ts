export { datasetPath, loadRecoveredInputs, loadTable1, loadTable2, loadUsTreasuries } from "./datasets";
