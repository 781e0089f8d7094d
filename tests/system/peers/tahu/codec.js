// Answers each line of input with one line. {"decode": HEX} gives the payload as JSON, with 64-bit
// integers as text. {"encode": PAYLOAD} gives its bytes in hexadecimal.
const { createInterface } = require("node:readline");
const tahu = require("sparkplug-payload").get("spBv1.0");

const longsAsText = (_, value) => (value?.low === undefined ? value : { long: value.toString() });

createInterface({ input: process.stdin }).on("line", (line) => {
  const { decode, encode } = JSON.parse(line);
  const answer = encode
    ? Buffer.from(tahu.encodePayload(encode)).toString("hex")
    : tahu.decodePayload(Buffer.from(decode, "hex"));
  console.log(JSON.stringify(answer, longsAsText));
});
