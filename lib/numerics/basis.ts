/** A column of a linear program. Entries in one row add up. */
export interface Column {
  readonly rows: readonly number[];
  readonly values: readonly number[];
  readonly objective: number;
}

const SMALLEST_PIVOT: number = 1e-9;

/**
 * A basis of the revised simplex method for max cᵀx, Ax = b, x ≥ 0, with its inverse kept dense. It is for
 * programs of a few dozen rows whose columns are too many to list: the caller finds the one to enter.
 */
export class Basis<Kind extends Column> {
  /** The basic column of each position. */
  readonly columns: Kind[] = [];
  readonly duals: Float64Array;
  private readonly levels: Float64Array;
  private readonly inverse: Float64Array;
  private readonly direction: Float64Array;
  private readonly size: number;

  /**
   * `start[i]` takes position i, and must form a feasible basis in that order. Levels are raised by a
   * different fraction of `nudge` each, which keeps degenerate programs from cycling.
   */
  constructor(
    private readonly rightSide: Float64Array,
    start: readonly Kind[],
    nudge: number,
  ) {
    const size = (this.size = rightSide.length);
    this.duals = new Float64Array(size);
    this.levels = rightSide.slice();
    this.direction = new Float64Array(size);
    this.inverse = new Float64Array(size * size);
    for (let row = 0; row < size; row++) this.inverse[row * size + row] = 1;
    start.forEach((column, position) => {
      this.express(column);
      this.exchange(position, column);
    });
    for (let row = 0; row < size; row++) this.levels[row] += nudge * (1 + ((row * Math.SQRT2) % 1));
  }

  /** Brings a column into the basis. Returns false if it can grow without bound. */
  enter(column: Kind): boolean {
    const { direction, levels } = this;
    this.express(column);
    let leaving = -1;
    let least = Infinity;
    for (let position = 0; position < this.size; position++) {
      if (direction[position] <= SMALLEST_PIVOT) continue;
      const ratio = Math.max(levels[position], 0) / direction[position];
      if (ratio < least) {
        least = ratio;
        leaving = position;
      }
    }
    if (leaving >= 0) this.exchange(leaving, column);
    return leaving >= 0;
  }

  /** The level of each basic column, without the nudge. */
  solution(): Float64Array {
    const { size, inverse, rightSide } = this;
    const solution = new Float64Array(size);
    for (let position = 0; position < size; position++) {
      let level = 0;
      for (let row = 0; row < size; row++) level += inverse[position * size + row] * rightSide[row];
      solution[position] = Math.max(level, 0);
    }
    return solution;
  }

  /** The largest violation of Ax = b, or of cᵀx = bᵀy, by the solution and the duals. */
  residual(): number {
    const remainder = this.rightSide.slice();
    let gap = remainder.reduce((total, value, row) => total + value * this.duals[row], 0);
    this.solution().forEach((level, position) => {
      const { rows, values, objective } = this.columns[position];
      for (let entry = 0; entry < rows.length; entry++) remainder[rows[entry]] -= level * values[entry];
      gap -= level * objective;
    });
    return remainder.reduce((largest, value) => Math.max(largest, Math.abs(value)), Math.abs(gap));
  }

  /** direction = B⁻¹·column. */
  private express({ rows, values }: Column): void {
    const { size, inverse, direction } = this;
    for (let position = 0; position < size; position++) {
      let total = 0;
      for (let entry = 0; entry < rows.length; entry++) {
        total += inverse[position * size + rows[entry]] * values[entry];
      }
      direction[position] = total;
    }
  }

  private exchange(leaving: number, column: Kind): void {
    const { size, inverse, direction, levels, duals } = this;
    let profit = column.objective;
    for (let entry = 0; entry < column.rows.length; entry++) {
      profit -= duals[column.rows[entry]] * column.values[entry];
    }
    const pivotRow = leaving * size;
    const scale = 1 / direction[leaving];
    for (let row = 0; row < size; row++) duals[row] += profit * (inverse[pivotRow + row] *= scale);
    levels[leaving] *= scale;
    for (let position = 0; position < size; position++) {
      const factor = direction[position];
      if (position === leaving || factor === 0) continue;
      for (let row = 0; row < size; row++) inverse[position * size + row] -= factor * inverse[pivotRow + row];
      levels[position] -= factor * levels[leaving];
    }
    this.columns[leaving] = column;
  }
}
