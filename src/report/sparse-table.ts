import type { Table } from "./document.js";

export type Column<Row> = [title: string, text: (row: Row) => string | undefined, numeric?: boolean];

/** A table without the columns that no row has a value for. */
export function tableOf<Row>(rows: readonly Row[], columns: readonly Column<Row>[], caption?: string): Table {
  const used = columns.filter(([, text]) => rows.some((row) => text(row) !== undefined));
  return {
    kind: "table",
    caption,
    columns: used.map(([title, , numeric]) => ({ title, numeric })),
    rows: rows.map((row) => ({ cells: used.map(([, text]) => text(row) ?? "") })),
  };
}
