import type { ExtraPage } from "./pages";

/** The pages that are not notebooks. Each is written into the report and heads its contents. */
export function extraPages(): ExtraPage[] {
  return [];
}
