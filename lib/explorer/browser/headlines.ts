import { formatPercent } from "../../display/text";
import type { Answer } from "../answer";
import { byId, fill, html, money, signedMoney } from "./dom";
import type { Scene } from "./views";

interface Headline {
  readonly label: string;
  value(answer: Answer): number;
  note(answer: Answer): string;
}

const growth = (wealth: number, { marketValue }: Answer): string =>
  marketValue > 0
    ? `${wealth >= marketValue ? "+" : "−"}${formatPercent(Math.abs(wealth / marketValue - 1))} on today`
    : "";

const HEADLINES: readonly Headline[] = [
  {
    label: "Expected wealth",
    value: ({ optimal }) => optimal.mean,
    note: (answer) => growth(answer.optimal.mean, answer),
  },
  {
    label: "Buy and hold",
    value: ({ buyAndHold }) => buyAndHold.mean,
    note: (answer) => growth(answer.buyAndHold.mean, answer),
  },
  {
    label: "Certainty equivalent",
    value: ({ certaintyEquivalent }) => certaintyEquivalent,
    note: ({ study, buyAndHold }) =>
      study.utility?.kind === "power" ? `${money(buyAndHold.certaintyEquivalent)} if held` : "risk-neutral",
  },
  {
    label: "Worst 5%, mean",
    value: ({ optimal }) => optimal.tail,
    note: ({ buyAndHold }) => `${money(buyAndHold.tail)} if held`,
  },
  { label: "Value today", value: ({ marketValue }) => marketValue, note: () => "" },
];

/** The numbers above the pictures. Each carries its full precision, as the value of a `data` element. */
export function showHeadlines({ preset, live, pinned }: Scene<Answer>): void {
  const items = HEADLINES.map(({ label, value, note }) =>
    html(
      "div",
      {},
      html("dt", {}, label),
      html(
        "dd",
        {},
        html("data", { value: value(live) }, money(value(live))),
        pinned &&
          html(
            "span",
            { class: "change", title: "Against the pinned setting" },
            signedMoney(value(live) - value(pinned)),
          ),
        html("small", {}, note(live) || preset.unit),
      ),
    ),
  );
  fill(byId("headlines"), ...items);
}
