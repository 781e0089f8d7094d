// What a chart is given.

/** Null breaks a line. A line passes over undefined, where only other lines have a reading. */
type Sample = number | null | undefined;
type Span = [from: number, to: number];
type Tick = [position: number, text: string];
type Quantity = Pick<Point, 'unit' | 'decimals' | 'counter'>;

interface Series {
  label: string;
  /** A mark is a dash across the bars of its position. The default is a line. */
  shape?: 'bars' | 'marks';
  /** One for each position. */
  values: Sample[];
  band?: [least: Sample[], most: Sample[]];
  /** Bars that are drawn as an outline. */
  hollow?: boolean[];
  /** A custom property. The default follows the order of the series. */
  colour?: string;
}

/** A chart is painted again only when it gets another one of these. */
interface Plot {
  /** In rising order: times in ms, or whole numbers for bars. */
  positions: number[];
  series: Series[];
  quantity: Quantity;
  span: Span;
  /** The labels of the horizontal axis, for a width in pixels. */
  ticks(span: Span, width: number): Tick[];
  /** A position in words. */
  describe(position: number): string;
  /** The position whose values show until the user picks one. The default is the last. */
  resting?: number;
}
