/** What is assumed at a drive's start, with the weight of a few levels. */
const FIRST_VARIANCE_DB2 = 25;
const FIRST_CORRELATION = 0.8;
const FIRST_WEIGHT = 5;
const FADE = 1 - 1 / 100;
const HIGHEST_CORRELATION = 0.99;
/** Logs round to whole decibels and repeat stale values, which must not pass for certainty. */
const LEAST_INNOVATION_DB2 = 1;
/** A level this many deviations from its prediction restarts the cell's window. */
const RESTART_DEVIATIONS = 4;

/** The shadowing about the trends as one first-order autoregression, pooled over cells and recent samples. */
export class Residuals {
  /** From one sample to the next. */
  correlation = FIRST_CORRELATION;
  innovationDb2 = Number.NaN;
  varianceDb2 = FIRST_VARIANCE_DB2;
  private weight = 0;
  private lastSquares = 0;
  private products = 0;
  private nextSquares = 0;

  restart(): void {
    this.weight = FIRST_WEIGHT;
    this.lastSquares = FIRST_WEIGHT * FIRST_VARIANCE_DB2;
    this.products = FIRST_CORRELATION * this.lastSquares;
    this.nextSquares = this.lastSquares;
    this.settle();
  }

  /** Takes a cell's last residual and its next one, unless they show that its model has broken. */
  accept(lastDb: number, nextDb: number): boolean {
    const surpriseDb = nextDb - this.correlation * lastDb;
    if (surpriseDb * surpriseDb > RESTART_DEVIATIONS ** 2 * this.innovationDb2) return false;
    this.weight++;
    this.lastSquares += lastDb * lastDb;
    this.products += lastDb * nextDb;
    this.nextSquares += nextDb * nextDb;
    return true;
  }

  /** Ends a sample. The floors keep the ratios defined through any stretch of constant levels. */
  settle(): void {
    const { weight, lastSquares, products, nextSquares } = this;
    const correlation = Math.max(0, Math.min(HIGHEST_CORRELATION, products / lastSquares));
    const unexplained = nextSquares - correlation * (2 * products - correlation * lastSquares);
    this.correlation = correlation;
    this.innovationDb2 = Math.max(LEAST_INNOVATION_DB2, unexplained / weight);
    this.varianceDb2 = Math.max(LEAST_INNOVATION_DB2, nextSquares / weight);
    this.weight = Math.max(1, FADE * weight);
    this.lastSquares = Math.max(1, FADE * lastSquares);
    this.products = FADE * products;
    this.nextSquares = FADE * nextSquares;
  }
}
