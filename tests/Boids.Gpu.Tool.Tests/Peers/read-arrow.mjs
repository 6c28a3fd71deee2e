// Listens on a loopback port, prints it, and decodes one Arrow stream: its metadata as JSON, then its rows as CSV.
import { once } from "node:events";
import { createServer } from "node:net";
import { RecordBatchReader } from "apache-arrow";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
console.log(server.address().port);
const [socket] = await once(server, "connection");
server.close();

const reader = await (await RecordBatchReader.from(socket)).open();
const names = reader.schema.fields.map((field) => field.name);
console.log(JSON.stringify(Object.fromEntries(reader.schema.metadata)));
console.log(names.join());
for await (const batch of reader) {
  const columns = names.map((name) => batch.getChild(name).toArray());
  console.log(Array.from({ length: batch.numRows }, (_, row) => columns.map((column) => column[row]).join()).join("\n"));
}
