// Prints a Parquet file's metadata as JSON, then its rows as CSV.
import { asyncBufferFromFile, parquetMetadataAsync, parquetReadObjects } from "hyparquet";

const file = await asyncBufferFromFile(process.argv[2]);
const metadata = await parquetMetadataAsync(file);
const rows = await parquetReadObjects({ file });
console.log(JSON.stringify(Object.fromEntries(metadata.key_value_metadata.map(({ key, value }) => [key, value]))));
console.log(Object.keys(rows[0]).join());
console.log(rows.map((row) => Object.values(row).join()).join("\n"));
