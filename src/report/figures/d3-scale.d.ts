declare module "d3-scale" {
  export interface ScaleContinuousNumeric<Range, Output> {
    (value: number): Output;
    invert(value: number): number;
    domain(): number[];
    range(): Range[];
    nice(count?: number): this;
    ticks(count?: number): number[];
    tickFormat(count?: number, specifier?: string): (value: number) => string;
  }
  export function scaleLinear(domain: number[], range: number[]): ScaleContinuousNumeric<number, number>;
  export function scaleLog(domain: number[], range: number[]): ScaleContinuousNumeric<number, number>;
}
