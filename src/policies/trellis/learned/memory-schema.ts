import { z } from "zod";

export const MAX_PLACES = 20_000;

const byPlace = (value: z.ZodNumber): z.ZodArray<z.ZodNumber> => z.array(value).max(MAX_PLACES);
const coordinateM = z.number().min(-1e9).max(1e9);

const fieldsSchema = z.strictObject({
  origin: z
    .strictObject({ latitudeDeg: z.number().min(-90).max(90), longitudeDeg: z.number().min(-360).max(360) })
    .optional()
    .describe("Where (0, 0) is on the globe; left out for positions on a plane"),
  radiusM: z.number().min(0.1).max(1e9).describe("The width of the kernel that levels were averaged with"),
  places: z.strictObject({
    xM: byPlace(coordinateM).describe("East"),
    yM: byPlace(coordinateM).describe("North"),
    headingDeg: byPlace(z.number().min(0).max(360)).describe("Clockwise from north"),
    passes: byPlace(z.number().min(0)).describe("How many drives came by"),
    next: byPlace(z.int().min(-1)).describe("The index of the place that most of them went on to, or -1"),
  }),
  cells: z.array(
    z.strictObject({
      id: z.string(),
      places: byPlace(z.int().min(0)).describe("The indices of the places at which it was listed"),
      listedShare: byPlace(z.number().min(0).max(1)).describe("At each of them, how often"),
      levelDbm: byPlace(z.number().min(-1000).max(1000)).describe("At each of them, its mean level"),
    }),
  ),
});
export type StoredRouteMemory = z.output<typeof fieldsSchema>;

export const routeMemorySchema = fieldsSchema
  .superRefine(
    (memory, context) => {
      for (const [path, fault] of faultsOf(memory)) {
        const message = `the route memory is damaged: ${path.join(".")} ${fault}. Run \`hysteron tune\` again.`;
        context.addIssue({ code: "custom", path, message });
      }
    },
    { when: ({ issues }) => issues.length === 0 },
  )
  .describe("What earlier drives measured, by place and heading");

function* faultsOf({ places, cells }: StoredRouteMemory): Generator<[path: (string | number)[], fault: string]> {
  const count = places.xM.length;
  const beyond = `names a place beyond the ${count} that there are`;
  for (const [key, values] of Object.entries(places)) {
    if (values.length !== count) yield [["places", key], `has ${values.length} values for ${count} places`];
  }
  if (places.next.some((place) => place >= count)) yield [["places", "next"], beyond];
  for (const [index, cell] of cells.entries()) {
    if (cell.places.some((place) => place >= count)) yield [["cells", index, "places"], beyond];
    for (const key of ["listedShare", "levelDbm"] as const) {
      if (cell[key].length !== cell.places.length) {
        yield [["cells", index, key], `has ${cell[key].length} values for ${cell.places.length} places`];
      }
    }
  }
}
