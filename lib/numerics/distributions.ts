import { jStat } from "jstat";

export function normalQuantile(probability: number): number {
  return jStat.normal.inv(probability, 0, 1);
}

export function studentQuantile(probability: number, degreesOfFreedom: number): number {
  return jStat.studentt.inv(probability, degreesOfFreedom);
}

export function chiSquareCdf(value: number, degreesOfFreedom: number): number {
  return jStat.chisquare.cdf(value, degreesOfFreedom);
}
