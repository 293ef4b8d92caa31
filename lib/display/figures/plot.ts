// What a notebook sees as `plot`.
export { figure } from "./figure";
export { histogram } from "./histogram";
export {
  band,
  bars,
  curve,
  horizontalLine,
  label,
  line,
  paths,
  points,
  polygon,
  steps,
  verticalLine,
} from "./marks";
