import { daysBetween, joinDate, monthLength, splitDate } from "./dates";

/** The regular coupon dates, numbered back from maturity, which is 0. They ignore any odd first period. */
export interface Schedule {
  date(periodsBack: number): string;
  /** The number of the first regular date strictly after `date`; negative from maturity on. */
  next(date: string): number;
  /** Coupon periods from `date` to maturity, a part period by its actual days (ICMA). */
  periodsLeft(date: string): number;
}

export function regularSchedule(maturity: string, frequency: number): Schedule {
  const end = splitDate(maturity);
  const months = 12 / frequency;
  const day = end.day === monthLength(end.month) ? 31 : end.day;
  const date = (periodsBack: number): string => joinDate(end.month - periodsBack * months, day);
  const next = (from: string): number => {
    const periodsBack = Math.floor((end.month - splitDate(from).month) / months);
    return date(periodsBack) > from ? periodsBack : periodsBack - 1;
  };
  const periodsLeft = (from: string): number => {
    const index = next(from);
    return index + daysBetween(from, date(index)) / daysBetween(date(index + 1), date(index));
  };
  return { date, next, periodsLeft };
}
