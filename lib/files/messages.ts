import { InputError } from "../numerics/errors";

/** Names a few of many. */
export function some(names: readonly string[]): string {
  return names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
}

/** Says which file a refusal is about, and which flag takes the shift that it suggests. */
export function aboutFile<Value>(path: string, compute: () => Value): Value {
  try {
    return compute();
  } catch (error) {
    if (error instanceof InputError)
      error.message = `${path}: ${error.message.replace("(try 0.", "(try --shift 0.")}`;
    throw error;
  }
}
