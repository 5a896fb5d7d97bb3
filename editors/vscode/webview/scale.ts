// The arithmetic of the plot.

/** Beyond this many times the steps taken, the bound would squeeze the bars out of sight. */
const MAX_BOUND_RATIO = 4;

/** The last step on the axis, and whether the bound lies on it. */
export function extent(steps: number, bound: bigint | undefined): { last: number; showsBound: boolean } {
  const showsBound = bound !== undefined && bound <= BigInt(Math.max(steps * MAX_BOUND_RATIO, 20));
  return { last: Math.max(1, steps, showsBound ? Number(bound) : 0), showsBound };
}

export interface Bar {
  first: number;
  last: number;
  /** Of any one of its steps. */
  most: number;
}

/** At most `room` bars. The first change is that of step 1. */
export function bars(changes: number[], room: number): Bar[] {
  const width = Math.max(1, Math.ceil(changes.length / room));
  return Array.from({ length: Math.ceil(changes.length / width) }, (_, index) => {
    const part = changes.slice(index * width, (index + 1) * width);
    const most = part.reduce((a, b) => Math.max(a, b), 0);
    return { first: index * width + 1, last: index * width + part.length, most };
  });
}

/** Round whole numbers in 1…last; at most `room` of them. */
export function ticks(last: number, room: number): number[] {
  const least = Math.max(1, last / Math.max(1, room));
  const power = 10 ** Math.floor(Math.log10(least));
  const gap = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  return Array.from({ length: Math.floor(last / gap) }, (_, index) => (index + 1) * gap);
}

/** The powers of ten that span these positive sizes, as exponents; about `room` of them at most. */
export function decades(sizes: number[], room: number): number[] {
  const exponents = sizes.map(Math.log10);
  const [least, most] = [exponents.reduce((a, b) => Math.min(a, b)), exponents.reduce((a, b) => Math.max(a, b))];
  const gap = Math.max(1, Math.ceil((most - least) / room));
  const first = Math.floor(least / gap);
  const count = Math.max(1, Math.ceil(most / gap) - first) + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * gap);
}
