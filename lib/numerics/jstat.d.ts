declare module "jstat" {
  export const jStat: {
    normal: { inv(probability: number, mean: number, deviation: number): number };
    studentt: { inv(probability: number, degreesOfFreedom: number): number };
    chisquare: { cdf(value: number, degreesOfFreedom: number): number };
  };
}
