// The part of zod that the schemas use. The build bundles it into one small file, since loading all of zod
// takes a fifth of the time that a command has to start.

export {
  array,
  boolean,
  discriminatedUnion,
  enum,
  int,
  lazy,
  literal,
  looseObject,
  number,
  record,
  strictObject,
  string,
  union,
  unknown,
} from "zod";
export type { core, infer, ZodType } from "zod";
