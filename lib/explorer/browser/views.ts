import type { BradleyCraneCurve } from "../../curves/curve";
import { formatNumber } from "../../display/text";
import { linspace } from "../../numerics/statistics";
import { curvePoints, type Answer, type Spread, type Wealth } from "../answer";
import { binShares } from "../scale";
import type { Preset } from "../settings";
import type { Chart } from "./chart";
import { money } from "./dom";

/** What a view draws: the live result, and the pinned one if there is any. */
export interface Scene<Result> {
  readonly preset: Preset;
  readonly live: Result;
  readonly pinned?: Result;
}

type Line = [x: number[], y: number[]];

export function drawCurve(chart: Chart, { preset, live, pinned }: Scene<Answer>): void {
  const [now, start, pin] = [live, preset, pinned].map((source) => source && curvePoints(source.study));
  const moved = now!.y.some((value, at) => value !== start!.y[at]);
  const { theta, beta, gamma } = live.study.curve as BradleyCraneCurve;
  const [θ, β, γ] = [theta, beta, gamma].map(
    (value) => `\u00a0=\u00a0${formatNumber(value, 4).replace("-", "−")}`,
  );
  chart.describe(`Bradley–Crane, with θ${θ}, β${β} and γ${γ}.`, {
    live: "Zero yield",
    start: moved ? "Preset" : undefined,
    pinned: pin && "Pinned",
  });
  const years = now!.x;
  const y = chart.domain("y", now!.y, pin?.y, start!.y, [start!.y[11] - 0.01, start!.y[11] + 0.01]);
  chart.plot({ x: [0, years[years.length - 1]], y, xTitle: "Maturity (years)" }, (pen) => [
    moved && pen.line(years, start!.y, "start"),
    pen.line(years, now!.y, "live"),
    pin && pen.line(years, pin.y, "pinned"),
  ]);
}

export function drawPaths(chart: Chart, { live, pinned }: Scene<Answer>): void {
  const { rates, scenarios, study } = live;
  const shown = rates.sample.length < scenarios ? `${rates.sample.length} of the` : "All";
  const zigzag = study.scenarios.kind === "random" ? "" : ", which end in a zigzag by design";
  chart.describe(`${shown} ${money(scenarios)} paths${zigzag}. Band: ± one standard deviation.`, {
    live: "Mean short rate",
    pinned: pinned && "Pinned band",
  });
  const years = rates.mean.map((_, step) => step / study.stepsPerYear);
  const bands = [rates.lower, rates.upper, pinned?.rates.lower, pinned?.rates.upper];
  const y = chart.domain("y", ...rates.sample, ...bands);
  chart.plot({ x: [0, years.length / study.stepsPerYear], y, xTitle: "Years from today" }, (pen) => [
    pen.area([years, rates.lower], [years, rates.upper], "live faint"),
    ...rates.sample.map((path) => pen.line(years, path, scenarios > 16 ? "live path many" : "live path")),
    pen.line(years, rates.mean, "live"),
    ...bands.slice(2).map((edge) => edge && pen.line(years, edge, "pinned")),
    pen.rule(study.horizon / study.stepsPerYear, "Horizon", "right"),
  ]);
}

/** The distribution function, as a staircase. */
function staircase({ quantiles }: Wealth): Line {
  const heights = quantiles.flatMap((_, at) => [at / quantiles.length, (at + 1) / quantiles.length]);
  return [quantiles.flatMap((value) => [value, value]), heights];
}

export function drawWealth(chart: Chart, { preset, live, pinned }: Scene<Answer>): void {
  const [optimal, held] = [staircase(live.optimal), staircase(live.buyAndHold)];
  const pin = pinned && staircase(pinned.optimal);
  chart.describe(
    "The chance of ending below each amount: further right is better. Each path prices bonds with all its " +
      "later rates known, which widens the range.",
    { live: "Optimal", held: "Buy and hold", pinned: pin && "Pinned" },
  );
  const x = chart.domain("x", optimal[0], held[0], pin?.[0]);
  chart.plot({ x, y: [0, 1], xTitle: `Wealth at the horizon (${preset.unit})` }, (pen) => [
    pen.area(held, optimal, "live faint"),
    pen.line(...held, "held"),
    pen.line(...optimal, "live"),
    pin && pen.line(...pin, "pinned"),
    live.marketValue > x[0] && live.marketValue < x[1] && pen.rule(live.marketValue, "Today", "left"),
  ]);
}

function spreadCaption({ optimalValue, replications, strategies, assumptions }: Spread): string {
  const { count, mean, median, standardDeviation } = optimalValue;
  const favourite = strategies.reduce((best, bond) => (bond.buy > best.buy ? bond : best));
  return [
    `Optimal value over ${count} curves: mean ${money(mean)}, median ${money(median)}, standard deviation ` +
      `${money(standardDeviation)}.`,
    favourite.buy > 0 ? `${favourite.id} is bought under ${favourite.buy} of them.` : "No bond is bought.",
    count < replications ? `No lattice fits ${replications - count} more.` : "",
    ...assumptions,
  ].join(" ");
}

export function drawSpread(chart: Chart, { preset, live, pinned }: Scene<Spread>): void {
  chart.describe(spreadCaption(live), {
    live: "Optimal value",
    held: "Buy and hold",
    pinned: pinned && "Pinned",
  });
  const samples = [live.buyAndHoldValues, live.optimalValues, pinned?.optimalValues];
  const x = chart.domain("x", ...samples);
  const edges = linspace(...x, 41);
  const [held, optimal, pin] = samples.map((values): Line | undefined => {
    const shares = values && binShares(values, x, edges.length - 1).flatMap((share) => [share, share]);
    return shares && [edges.flatMap((edge) => [edge, edge]), [0, ...shares, 0]];
  });
  const top = Math.min(1, 1.08 * Math.max(...held![1], ...optimal![1], ...(pin?.[1] ?? [])));
  const floor: Line = [[...x], [0, 0]];
  chart.plot({ x, y: [0, top], xTitle: `Value with a perturbed curve (${preset.unit})` }, (pen) => [
    pen.area(held!, floor, "held"),
    pen.area(optimal!, floor, "live"),
    pin && pen.line(...pin, "pinned"),
  ]);
}
